#include "simulator.h"

#include "Vfpga.h"
#include "verilated_save.h"

// Never destroyed at exit, when the state is still to be saved.
static VerilatedContext *context;
static Vfpga *fpga;

void simulator_configure(guint32 clock_hz)
{
    if (!context) {
        context = new VerilatedContext;
        context->threads(1);
        context->randReset(2);
        context->randSeed(1);
    }
    delete fpga;
    fpga = new Vfpga(context);
    fpga->clock_hz = clock_hz;
    FpgaPins resting = {};
    simulator_eval(&resting);
}

void simulator_eval(FpgaPins *pins)
{
    fpga->clk = pins->clk != 0;
    fpga->button_n = !pins->button;
    fpga->sck = pins->sck != 0;
    fpga->select_n = !pins->select;
    fpga->mosi = pins->mosi != 0;
    fpga->pins = pins->pins;
    fpga->eval_step();
    pins->psram_selected = !fpga->psram_select_n;
    pins->miso = fpga->miso;
    pins->pins_matter = fpga->pins_matter;
    pins->driven = fpga->pins_driven;
    pins->levels = fpga->pins_levels;
}

void simulator_save(const char *path)
{
    VerilatedSave file;
    file.open(path);
    file << *fpga;
}

void simulator_restore(const char *path)
{
    VerilatedRestore file;
    file.open(path);
    file >> *fpga;
}

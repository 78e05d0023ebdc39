/* The memory limits, from files laid out as the kernel's documentation has them. */
#include "base/memory.h"
#include "tests/scratch-home.h"

#define MIB (G_GUINT64_CONSTANT(1) << 20)

/* Each test has a file system of its own. */
static const char *root(void)
{
    g_autofree char *path = g_build_filename(g_get_user_data_dir(), g_test_get_path(), NULL);
    return g_intern_string(path);
}

static void put(const char *name, const char *text)
{
    g_autofree char *path = g_build_filename(root(), name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0700);
    g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
}

static void assert_room(guint64 limit_mib, guint64 free_mib)
{
    AfeMemoryRoom room = afe_memory_room(root());
    g_assert_cmpuint(room.limit_bytes, ==, limit_mib * MIB);
    g_assert_cmpuint(room.free_bytes, ==, free_mib * MIB);
}

static void test_machine_and_cgroup_2(void)
{
    put("proc/meminfo", "MemTotal:  409600 kB\nMemFree:  1024 kB\nMemAvailable:  204800 kB\n"
                        "SwapTotal:  102400 kB\nSwapFree:  51200 kB\n");
    put("proc/self/cgroup", "0::/user.slice/station.scope\n");
    put("sys/fs/cgroup/user.slice/station.scope/memory.max", "max\n");
    assert_room(500, 250);

    put("sys/fs/cgroup/user.slice/memory.max", "104857600\n");
    put("sys/fs/cgroup/user.slice/memory.current", "94371840\n");
    put("sys/fs/cgroup/user.slice/memory.stat",
        "anon 1\ninactive_file 20971520\nactive_file 10485760\n");
    assert_room(100, 40);
}

static void test_cgroup_1_in_a_container(void)
{
    put("proc/self/cgroup", "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n0::/\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "104857600\n");
    put("sys/fs/cgroup/memory/memory.usage_in_bytes", "31457280\n");
    put("sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 10485760\n");
    assert_room(100, 80);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/memory/cgroup-2", test_machine_and_cgroup_2);
    g_test_add_func("/memory/cgroup-1", test_cgroup_1_in_a_container);
    return scratch_home_run_tests();
}

"""A strict reader of STDF V4, written from the format's published record layouts."""

import struct

LAYOUTS = {
    (0, 10): "FAR CPU_TYPE:B STDF_VER:B",
    (1, 10): "MIR SETUP_T:I START_T:I STAT_NUM:B MODE_COD:c RTST_COD:c PROT_COD:c BURN_TIM:H"
             " CMOD_COD:c LOT_ID PART_TYP NODE_NAM TSTR_TYP JOB_NAM JOB_REV SBLOT_ID OPER_NAM"
             " EXEC_TYP EXEC_VER TEST_COD TST_TEMP USER_TXT AUX_FILE",
    (1, 20): "MRR FINISH_T:I DISP_COD:c USR_DESC EXC_DESC",
    (1, 30): "PCR HEAD_NUM:B SITE_NUM:B PART_CNT:I RTST_CNT:I ABRT_CNT:I GOOD_CNT:I FUNC_CNT:I",
    (1, 40): "HBR HEAD_NUM:B SITE_NUM:B HBIN_NUM:H HBIN_CNT:I HBIN_PF:c HBIN_NAM",
    (1, 50): "SBR HEAD_NUM:B SITE_NUM:B SBIN_NUM:H SBIN_CNT:I SBIN_PF:c SBIN_NAM",
    (5, 10): "PIR HEAD_NUM:B SITE_NUM:B",
    (5, 20): "PRR HEAD_NUM:B SITE_NUM:B PART_FLG:B NUM_TEST:H HARD_BIN:H SOFT_BIN:H X_COORD:h"
             " Y_COORD:h TEST_T:I PART_ID PART_TXT",
    (10, 30): "TSR HEAD_NUM:B SITE_NUM:B TEST_TYP:c TEST_NUM:I EXEC_CNT:I FAIL_CNT:I ALRM_CNT:I"
              " TEST_NAM SEQ_NAME TEST_LBL",
    (15, 10): "PTR TEST_NUM:I HEAD_NUM:B SITE_NUM:B TEST_FLG:B PARM_FLG:B RESULT:f TEST_TXT"
              " ALARM_ID OPT_FLAG:B RES_SCAL:b LLM_SCAL:b HLM_SCAL:b LO_LIMIT:f HI_LIMIT:f UNITS"
              " C_RESFMT C_LLMFMT C_HLMFMT LO_SPEC:f HI_SPEC:f",
}


def read_fields(body, fields):
    """A field without a type is a counted ASCII string. Fields may be missing only at the end."""
    record, at = {}, 0
    for field in fields:
        if at == len(body):
            break
        name, _, code = field.partition(":")
        layout = "<" + (code or f"x{body[at]}s")
        (value,) = struct.unpack_from(layout, body, at)
        record[name] = value.decode("ascii") if isinstance(value, bytes) else value
        at += struct.calcsize(layout)
    assert at == len(body)
    return record


def read_stdf(data):
    """Returns (name, fields) for each record."""
    records, at = [], 0
    while at < len(data):
        length, *kind = struct.unpack_from("<HBB", data, at)
        (body,) = struct.unpack_from(f"{length}s", data, at + 4)
        name, *fields = LAYOUTS[tuple(kind)].split()
        records.append((name, read_fields(body, fields)))
        at += 4 + length
    return records

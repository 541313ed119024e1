import os
import resource
import subprocess
import sys

import numpy as np
import pytest
from numba import njit

from compbridge_core.mechanics.jit import kernel, leaf
from tests.commands import ROOT

SLOW_TO_COMPILE = """
    import time

    from numba.extending import overload

    from compbridge_core.mechanics.jit import compiled_once, entry_point


    def doubled(x): ...


    @overload(doubled)
    def _doubled(x):
        time.sleep(0.5)
        return lambda x: 2 * x


    @entry_point
    def entry(x):
        return doubled(x)


    print(compiled_once(entry)(2.0), len(entry.stats.cache_misses))
"""


@pytest.fixture
def start(write):
    command = [sys.executable, str(write(SLOW_TO_COMPILE, "kernel.py"))]
    return lambda **options: subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, text=True, **options
    )


def printed(process):
    return process.communicate(timeout=120)[0].strip()


def test_of_workers_that_start_together_only_one_compiles_for_each_processor(start):
    for processor in ({}, {"NUMBA_CPU_NAME": "generic"}):
        workers = [start(env=os.environ | processor) for _ in range(2)]
        assert sorted(map(printed, workers)) == ["4.0 0", "4.0 1"]


def test_a_bad_cache_costs_time_only(start, tmp_path):
    def quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    assert printed(start(preexec_fn=quota)) == printed(start()) == "4.0 1"
    (code,), (index,) = tmp_path.rglob("*.nbc"), tmp_path.rglob("*.nbi")
    whole = code.read_bytes()
    code.write_bytes(whole[:400] + bytes(200) + whole[600:])
    assert printed(start()) == "4.0 1"
    index.write_bytes(b"")
    assert printed(start()) == "4.0 1" and printed(start()) == "4.0 0"


def test_numbas_private_options_do_what_they_did():
    @leaf
    def first(values):
        return values[0]

    @leaf
    def allocating(values):
        return values.copy()[0]

    assert njit(lambda values: first(values))(np.ones(1)) == 1
    code = next(iter(first.overloads.values())).library.get_llvm_str()
    assert "NRT_incref" not in code and "PyArg_UnpackTuple" not in code and "cfunc." not in code
    with pytest.raises(Exception, match="NRT"):
        njit(lambda values: allocating(values))(np.ones(1))


def test_only_the_outermost_function_becomes_machine_code():
    @kernel
    def doubled(values):
        if len(values) == 0:
            raise ValueError("no values")
        return 2 * values

    @kernel
    def total(values):
        return doubled(values).sum()

    outer = njit(lambda values: total(values))
    assert outer(np.arange(4.0)) == 12
    with pytest.raises(ValueError, match="no values"):
        outer(np.empty(0))
    (inner,), (whole,) = total.overloads.values(), outer.overloads.values()
    engine = whole.library.codegen._engine._ee
    assert whole.library._final_module in engine._modules
    assert inner.library._final_module not in engine._modules

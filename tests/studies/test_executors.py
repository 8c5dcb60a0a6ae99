"""Every executor gives the same bits, with users' own classes and closures."""

import multiprocessing
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import pvsystem as pv

pytestmark = pytest.mark.filterwarnings("ignore::pvsystem.StudyWarning")
SPAWN = multiprocessing.get_context("spawn")


def studies(executor):
    """The numbers from a batched sweep, an awkward one and a search. No worker can import these."""

    @pv.component
    class Tint(pv.Component):
        share: float = pv.parameter(at_most=1)

        def scattering(self, modes):
            return {("front", "back"): self.share}

    def build(gap, share=0.9, optic=Tint):
        return pv.Device(pv.Sun("AM1.5G") >> optic(share) >> pv.Cell(gap))

    def branching(gap, optic):
        return build(gap, optic=optic) if gap.m > 1 else pv.Device(pv.Sun("AM0") >> pv.Cell(gap))

    gaps, shares = pv.quantity(np.linspace(0.7, 2, 70), "eV"), np.linspace(0.3, 1.005, 80)
    record = {"light": lambda result: result["cell"].light_in}
    sweeps = [
        pv.sweep(build, executor, gap=gaps, share=shares, record=record),
        pv.sweep(branching, executor=executor, gap=gaps[::14], optic=[Tint, pv.Filter], audit=True),
    ]
    assert sweeps[0].failed.sum() == 70
    best = pv.optimize(build, executor, gap=("0.5 eV", "2.5 eV"))
    columns = [[(key, values.tobytes()) for key, values in s._columns.items()] for s in sweeps]
    return columns, [s.failures for s in sweeps], best.parameters, best.result.efficiency


@pytest.fixture(scope="module")
def alone():
    return studies(None)


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, SPAWN) as executor:
        yield executor


def test_threads(alone):
    with ThreadPoolExecutor(3) as executor:
        assert studies(executor) == alone


def test_processes(alone, pool):
    pytest.importorskip("cloudpickle")
    assert studies(pool) == alone


def test_a_dask_cluster(alone):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even with no dashboard the scheduler serves its health, by default on a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster) as client:
        assert studies(client.get_executor()) == alone
        assert all(client.run(lambda: "pvsystem" in __import__("sys").modules).values())
        with pytest.raises(pv.InputError, match=r"client\.get_executor"):
            studies(client)


def test_without_cloudpickle_a_lambda_gets_a_clear_error(pool, monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    with pytest.raises(pv.InputError, match="pip install cloudpickle"):
        pv.sweep(lambda gap: None, pool, gap=["1 eV"])


def test_only_work_that_leaves_the_process_has_to_pickle(pool):
    lock = threading.Lock()

    def build(gap):
        with lock:
            return pv.Device(pv.Sun("AM1.5G") >> pv.Cell(gap))

    with pytest.raises(pv.InputError, match="cannot be sent to another process"):
        pv.sweep(build, pool, gap=["1 eV"])
    with ThreadPoolExecutor(1) as threads:
        assert pv.sweep(build, threads, gap=["1 eV"]).efficiency > 0.3


def test_a_slip_in_build_comes_back_as_itself(pool):
    pytest.importorskip("cloudpickle")
    with pytest.raises(NameError, match="gpa"):
        pv.sweep(lambda gap: gpa, pool, gap=range(300))  # noqa: F821

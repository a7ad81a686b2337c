from pathlib import Path

import pytest
from step_files import read_step

from curvesmith.core import shape


def test_a_batch_writes_solids_of_real_size(curvesmith):
    Path("jobs.csv").write_text("shape,output,length,file\negg,egg,2,\nrevolve,vase.stp,,vase\n")
    assert curvesmith("batch jobs.csv --unit in --format step --out out").code == 0
    egg, vase = read_step("out/egg.step"), read_step("out/vase.stp")
    assert egg.is_valid and vase.is_valid and egg.solids == vase.solids == 1
    assert egg.volume == pytest.approx(shape("egg", length=50.8).volume, rel=1e-5)

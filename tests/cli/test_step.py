from math import pi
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


def test_a_table_of_points_gives_true_cylinders(curvesmith):
    Path("spacer.csv").write_text("radius,height\n3,0\n8,0\n8,4\n8,10\n3,10\n3,0\n")
    result = curvesmith("revolve spacer.csv --unit mm -o spacer.step")
    part = read_step("spacer.step")
    assert part.is_valid and part.kinds == {"Plane": 2, "Cylinder": 2}
    assert part.volume == pytest.approx(pi * 550, rel=1e-9)
    assert " 4 faces" in result.out

"""The check that no footprint or instruction count grows."""
import subprocess
import sys
from pathlib import Path

import pytest

COMPARE = Path(__file__).parents[2] / "scripts/size/growth.py"
RECORDED = ("| Bytes | flash |\n|---|--:|\n| RS | 10,000 | 200 |\n"
            "| Growth | 100 to 200: 2.00 times |")


@pytest.mark.parametrize("measured, complaint", [
    ("| RS | 10,300 | 206 |\n| Growth | 50 to 200: 4.00 times |", ""),
    ("| RS | 10,301 | 200 |", "10,301 is more than 3% above 10,000"),
    ("| RS | 9,000 | 207 |", "207 is more than 3% above 200"),
    ("| Growth | 100 to 207: 2.07 times |", "207 is more"),
    ("| Client | 1 | 1 |", "no such row"), ("make: nothing to do", "nothing was measured")])
def test_a_figure_may_grow_by_three_percent(tmp_path, measured, complaint):
    (tmp_path / "now").write_text(measured)
    (tmp_path / "docs").write_text(RECORDED)
    result = subprocess.run([sys.executable, COMPARE, "now", "docs"], cwd=tmp_path, text=True,
                            capture_output=True)
    assert complaint in result.stderr and result.returncode == bool(complaint)

"""`sweep` runs a MiniZinc model with each data file in turn."""

from harness import require

MODEL = 'include "alldifferent.mzn"; int: n; array[1..n] of var 1..n: x; constraint alldifferent(x);'


def test_each_data_file_is_a_problem(birook, tmp_path):
    require("minizinc")
    (tmp_path / "orders.mzn").write_text(MODEL)
    for size in (3, 4):
        (tmp_path / f"{size}.dzn").write_text(f"n = {size};")
    cells = birook.json("sweep", "orders.mzn", "3.dzn", "4.dzn", "--all", "--model", "ne,c", cwd=tmp_path)
    assert [cell["solutions"] for cell in cells] == [6, 6, 24, 24]
    assert [cell["problem"].endswith("4.dzn") for cell in cells] == [False, False, True, True]

import json

import pytest

import brvrp
from brvrp import InputError, Settings
from brvrp.io.json_files import plan_json, read_json, scenario_json
from tests.builders import day_data, plan_of, stop, tiny_day, trip

DAY = json.dumps(day_data({"São João": 10}, [("São João", 5000)]), ensure_ascii=False)
PLAN = plan_of({"T1": [trip(0, stop("A", 10.5, (1, "O1", 5000))), trip(60)]})


@pytest.fixture
def written(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "file.json").write_bytes(text.encode(encoding))
        return tmp_path / "file.json"

    return written


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings(written, encoding):
    assert brvrp.load(written(DAY, encoding)).clients[0].id == "São João"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "the file is empty"),
        (DAY[:-1] + ",\n}", "row [12], column [0-9]+: not valid JSON"),
        (DAY.replace('"litres": 5000}]', '"litres": 1, "litres": 2}]', 1), r"orders\[0\].litres: .* twice"),
        ("[" * 100_000, "nested too deeply"),
        (DAY.replace("5000", "9" * 5000, 1), r"orders\[0\].litres \(O1\): must be a finite number"),
        (DAY.replace("5000", "NaN", 1), "must be a finite number"),
        (DAY.replace("scenario/1", "scenario/4"), "update brvrp$"),
        (DAY.replace("tiny", "\\ud800"), "name: is not valid Unicode"),
        (plan_json(PLAN).decode(), "holds a plan, not a scenario$"),
        ("[]", "must be an object"),
    ],
    ids=range(10),
)
def test_a_bad_file_gets_a_message_that_names_it(written, text, message):
    with pytest.raises(InputError, match=f"file.json.*{message}"):
        brvrp.load(written(text))


def test_brackets_in_text_are_not_nesting(written):
    name = '\\"[{' * 100
    assert brvrp.load(written(DAY.replace("tiny", name))).name == '"[{' * 100


def test_a_scenario_is_neither_a_plan_nor_settings(written):
    with pytest.raises(InputError, match="holds a scenario, not a plan"):
        brvrp.load_plan(written(DAY))
    with pytest.raises(InputError, match="holds a scenario, not settings"):
        read_json(written(DAY), Settings)


def test_a_folder_is_not_a_plan(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        brvrp.load_plan(tmp_path)


@pytest.mark.parametrize("name", ["day9", ""])
def test_an_unknown_name_lists_the_sample_days(name):
    with pytest.raises(InputError, match="day1, day2, day3"):
        brvrp.load(name)


def test_a_client_a_matrix_row_and_a_trip_take_a_line_each(written):
    lines = scenario_json(tiny_day({"A": 0, "B": 10.5}, [])).decode().splitlines()
    assert {'  {"id": "A", "lat": -20, "lon": -44},', "   [10.5, 10.5, 0]"} <= set(lines)
    assert '    {"start": 60, "stops": []}' in plan_json(PLAN).decode().splitlines()
    assert brvrp.load_plan(written(plan_json(PLAN).decode())) == PLAN


def test_a_plan_is_not_saved_as_a_day(tmp_path):
    with pytest.raises(TypeError, match="save_plan"):
        brvrp.save(PLAN, tmp_path / "plan.json")

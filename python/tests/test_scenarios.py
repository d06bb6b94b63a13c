import re
from pathlib import Path

import convoy
import numpy as np
import pytest


def scenario_files(repository):
    return [*(repository / "scenarios").glob("*.ron"), repository / "tests/fixtures/scenario-1.ron"]


def as_json_would(value):
    """Without any mark of which strings are text."""
    if isinstance(value, dict):
        return {key: as_json_would(entry) for key, entry in value.items()}
    if isinstance(value, (list, tuple)):
        return [as_json_would(entry) for entry in value]
    return "".join(value) if isinstance(value, str) else value


def test_every_scenario_comes_back_from_its_dict(repository):
    for path in scenario_files(repository):
        scenario = convoy.Scenario(path)
        assert convoy.Scenario(as_json_would(scenario.to_dict())).to_ron() == scenario.to_ron(), path


def test_text_with_a_capital_stays_text_under_every_key_that_holds_text(repository):
    def texts(value, key):
        if isinstance(value, (dict, list, tuple)):
            for part, entry in value.items() if isinstance(value, dict) else enumerate(value):
                yield from texts(entry, key if str(part)[0].isupper() else f"{key}.{part}")
        elif isinstance(value, convoy._ron.Text) and not key.endswith("leader") and ".values." not in key:
            yield key

    files = scenario_files(repository) + list((repository / "scenarios/studies").glob("*.ron"))
    keys = {key for path in files for key in texts(convoy._ron.read(path.read_text()), "")}
    assert len(keys) > 20
    assert {key for key in keys if convoy._ron.write("E0", key) != '"E0"'} == set()


def test_settings_take_plain_values_ron_and_numpy(command):
    Path("My cycle.csv").write_text("time_s,speed_mps\n0,10\n10,12\n")
    ours = convoy.Scenario(
        "platoon",
        seed=np.int64(7),
        settings={
            "description": 'Rain, "heavy"\\\n',
            "radio": {"tech": "NrMode2", "shadowing": "Off"},
            "radio.power_dbm": np.float32(17.1),
            "platoons.0.headway": {"Fixed": 0.8},
            "platoons.0.leader": {"Cycle": Path("My cycle.csv")},
            "platoons.0.unconnected": np.arange(2, 4),
            "warnings.route": "Relay",
            "timeline": [{"at_s": 1, "command": {"Impair": {"Loss": {"probability": 1e-5}}}}],
            "beacons.policy": "Fixed(hz: 5)",
        },
    )
    settings = [
        r'description="Rain, \"heavy\"\\\n"',
        "radio.tech=NrMode2",
        "radio.power_dbm=17.1",
        "platoons.0.headway=Fixed(0.8)",
        'platoons.0.leader=Cycle("My cycle.csv")',
        "platoons.0.unconnected=[2, 3]",
        "timeline=[(at_s: 1, command: Impair(Loss(probability: 0.00001)))]",
        "beacons.policy=Fixed(hz: 5)",
    ]
    assert ours.to_ron() == command("check", "platoon", "--seed=7", *(f"--set={each}" for each in settings))
    assert ours.to_dict()["description"] == 'Rain, "heavy"\\\n'


def test_a_nested_setting_leaves_the_keys_beside_it():
    content = (
        convoy.Scenario("platoon", settings={"radio.power_dbm": 3}).changed({"radio": {"tech": "Ideal"}}).to_dict()
    )
    assert (content["radio"]["tech"], content["radio"]["power_dbm"]) == ("Ideal", 3)


@pytest.mark.parametrize(
    ("source", "settings", "setting", "words"),
    [
        ("platoon", {"platoons.0.cars": 0}, "platoons.0.cars", "1 to 1000"),
        ("platoon", {"platoons.0.carz": 3}, "platoons.0.carz", "did you mean `cars`"),
        ("platoon", {"duration_s": float("nan")}, "duration_s", "NaN"),
        ("platoon", {"duration_s": {1}}, "duration_s", "is a set"),
        ({"platoons": [{"cars": 3, "headwai": 1}]}, None, "platoons.0.headwai", "did you mean `headway`"),
        ({"platoons": [{}, {"cars": 2.5}]}, None, "platoons.1.cars", "help"),
        ({"platoons": [{"lane": 9}]}, None, "platoons.0.lane", "help"),
        ({"platoons": [{}], "radio": {"tech": "Wifi"}}, None, "radio.tech", "Dsrc"),
        ({"platoons": [{}], "radio.tech": "Dsrc"}, None, "radio.tech", "belong in `settings`"),
    ],
)
def test_an_exception_names_the_setting(source, settings, setting, words):
    with pytest.raises(convoy.InvalidInputError, match=re.escape(words)) as raised:
        convoy.Scenario(source, settings=settings)
    assert raised.value.setting == setting
    assert setting in str(raised.value)
    assert "--set" not in str(raised.value)


def test_a_missing_file_is_an_os_error_and_a_dict_that_holds_itself_is_refused():
    with pytest.raises(OSError, match="did you mean the built-in `platoon`"):
        convoy.Scenario("platon")
    endless = {}
    endless["radio"] = endless
    for source, settings in [(endless, None), ("platoon", endless)]:
        with pytest.raises(convoy.InvalidInputError, match="nests too deep"):
            convoy.Scenario(source, settings=settings)

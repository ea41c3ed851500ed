from tools.surface import current, released


def test_no_released_name_flag_setting_or_column_is_lost():
    promised, offered = released(), current()
    assert "chain_ladder" in promised["runoff"]
    lost = {owner: names - offered.get(owner, set()) for owner, names in promised.items()}
    assert {owner: names for owner, names in lost.items() if names} == {}

from hypothesis import given, settings
from hypothesis import strategies as st

from demarca.errors import InputError
from demarca.scorecard.district_names import plain_name, plan_from_names

seeded = settings(derandomize=True, deadline=None, database=None)
SPELLINGS = st.sampled_from(["{}", "{:03}", " {} ", "{}.0", "{},00", "+{}"])


def read(texts, districts=None):
    return plan_from_names(texts, [f"u{unit}" for unit in range(len(texts))], [], districts)


@seeded
@given(st.lists(st.tuples(st.integers(0, 14), SPELLINGS), min_size=1).filter(lambda c: c[0][0]))
def test_numbers_within_the_expected_count_are_kept_however_they_are_spelt(cells):
    plan = read([spelling.format(number) if number else "" for number, spelling in cells], 14)
    assert plan.labels.tolist() == [number - 1 for number, _ in cells]


@seeded
@given(st.lists(st.text(max_size=3) | st.integers().map(str), min_size=1))
def test_any_text_keeps_its_name_or_is_stated_to_have_no_district(texts):
    try:
        plan = read(texts)
    except InputError as error:
        assert "gives no unit a district" in str(error)
        return
    assert len(set(plan.names)) == plan.districts <= len(texts)
    for text, label in zip(texts, plan.labels, strict=True):
        assert plan.names[label] == plain_name(text) if label >= 0 else plan.notes


def test_the_expected_count_tells_an_offset_from_an_empty_district():
    texts = list("22334455")
    assert (read(texts, 4).districts, read(texts, 5).districts) == (4, 5)

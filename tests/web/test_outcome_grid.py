"""The summary of findings, as it is typed and read on a phone."""

import html
import re

import pytest

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("ratio=HR+0.79", "Add {risk} for {name}."),
        ("ratio=HR+0.79&risk=8", "For {name}: {risk} is 8, but"),
        ("ratio=HR+0.79&risk=1", "For 1%, write the % sign too"),
        ("ratio=HR+0.79&risk=high", "For {name}: {risk} has"),
        ("ratio=HR+0.79&risk=5%25&weight=-1", 'For {name}: "How much it matters" is -1'),
        ("ratio=0.79+(0.62-1.02)&risk=5%25", "Start a published ratio with RR, OR or HR"),
        ("ratio=0.79&risk=5%25", "Start a published ratio with RR, OR or HR"),
        ("ratio=RR+2.483&risk=50%25", "For {name}: A risk ratio of 2.48 on a risk of 50% gives 124%"),
    ],
)
def test_an_error_names_the_outcome_and_a_field_of_the_page(server, typed, says):
    query = "&".join(f"outcome-0-{each}" for each in f"name=death&{typed}".split("&"))
    page = html.unescape(server.ask(f"/summary-of-findings?{query}").text)
    assert says.format(name='"death"', risk='"This patient\'s risk without treatment"') in page
    (error,) = re.findall(r'<p class="(?:error|waiting)"[^>]*>([^<]*"death"[^<]*)', page)[:1]
    for field in set(re.findall(r'"([A-Z][^"]+)"', error)):
        assert re.search(f"<(label|legend)>{field}", page)


@pytest.mark.parametrize(
    "address",
    [
        "/summary-of-findings?outcomes=stroke=51/2808+vs+113/2791&outcomes=major+bleeding=44/2808+vs+39/2791",
        "/absolute-effect?baseline_risk=2%25;20%25&risk_ratio=0.75&interval=0.6+1.1&cost=100",
        "/benefit-harm?benefit_treated=51/2808&benefit_control=113/2791&harm_treated=44/2808&harm_control=39/2791",
    ],
)
def test_no_column_is_off_the_side_of_a_phone(page, address):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"{address}&language=it")
    hidden = page.locator("#result .scrolls").evaluate_all(
        "all => all.map((each) => each.scrollWidth - each.clientWidth)"
    )
    assert max(hidden) <= 1

"""The examples, on their sample inputs."""

from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    ("name", "variables", "expected"),
    [
        (
            "access_log",
            ["client", "path", "status", "size"],
            [
                ["192.0.2.7", "/index.html", 200, 5120],
                ["198.51.100.23", "/api/orders", 201, 87],
                None,
                ["2001:db8::5", "/missing.png", 404, None],
            ],
        ),
        ("complaints", ["request", "place"], [["refnud", "cafe zoe"], ["REFUND", "CAFÉ ZOË"], None, None]),
        (
            "card_numbers",
            ["card", "masked"],
            [
                ["4000 1234 5678 9017", "**** **** **** 9017"],
                None,
                ["5200-0000-1111-2221", "**** **** **** 2221"],
                ["6011000000001234", "**** **** **** 1234"],
                None,
            ],
        ),
        ("calendar_dates", ["year", "month", "day"], [[2024, 2, 29], [2025, 5, 1], None, [2000, 2, 29], None]),
        ("length_prefixed", ["fields"], [[["hello", "world"]], [["2:no,no", ""]], None, [["a, b, and c"]]]),
        ("running_total", ["total", "balances"], [[345, [1200, 500, 320, 345]], [20, [50, 20]], None]),
    ],
)
def test_example(build, name, variables, expected):
    matcher = build((EXAMPLES / f"{name}.beryl").read_text("utf-8"))
    matches = map(matcher.match, (EXAMPLES / f"{name}.txt").read_text("utf-8").splitlines())
    assert [[found.group(variable) for variable in variables] if found else None for found in matches] == expected


def test_personal_data(build):
    program = EXAMPLES / "personal_data.beryl"
    text = (EXAMPLES / "personal_data.txt").read_text("utf-8")
    assert build(program.read_text("utf-8"), program).sub(lambda found: f"<{found.rule}>", text).splitlines() == [
        "<person> paid by card, number <card>.",
        "Parcel 4000123456789017 went to Ann Leeson.",
        "Refund <account>, not GB82WEST12345698765433, says <person>.",
    ]

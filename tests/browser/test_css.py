"""Random figures, whose anchors and ground must be where Chromium has them."""

import io
import json
import random
import subprocess

import pytest
from PIL import Image

SIDE = 1200


def length(rng, most):
    pixels = rng.uniform(-most, most)
    unit, size = rng.choice([("px", 1), ("em", 16), ("rem", 16), ("pt", 4 / 3), ("mm", 3.78), ("%", 12), ("vw", 12)])
    plain = f"{pixels / size:.3f}{unit}"
    return rng.choice([plain, plain, f"calc({plain} + var(--step) / 2)", f"var(--none, {plain})", f"min({plain}, 1in)"])


def angle(rng):
    unit, turn = rng.choice([("deg", 360), ("rad", 6.28), ("turn", 1), ("grad", 400)])
    return f"{rng.uniform(-0.04, 0.04) * turn:.4f}{unit}"


def declarations(rng):
    functions = [
        f"translate({length(rng, 40)}, {length(rng, 40)})",
        f"translateY({length(rng, 40)})",
        f"rotate({angle(rng)})",
        f"skewX({angle(rng)})",
        f"scale({rng.uniform(0.9, 1.1):.2f}, {rng.randint(90, 110)}%)",
    ]
    origins = ["center", "left bottom", "top", f"{length(rng, 90)} 40%"]
    choices = [
        f"transform:{' '.join(rng.sample(functions, 2))}",
        f"translate:{length(rng, 40)} {length(rng, 40)}",
        f"rotate:{angle(rng)}",
        f"scale:{rng.uniform(0.9, 1.1):.2f}",
        f"transform-origin:{rng.choice(origins)}",
        f"transform-box:{rng.choice(['fill-box', 'view-box'])}",
        f"--step:{rng.randint(-30, 30)}px",
        f"font-size:{rng.choice(['12px', '1.25em', '90%', '1.1rem'])}",
    ]
    return ";".join(choice + rng.choice(["", "", "", "!important"]) for choice in rng.sample(choices, 3))


def color(rng):
    def share():
        return rng.randint(5, 95)

    plain = rng.choice(
        [
            f"oklch({share()}% 0.03 {rng.randint(0, 360)}deg)",
            f"oklab({share() / 100} -0.02 0.02)",
            f"lab({share()} 8 -8)",
            f"hsl({rng.random():.2f}turn {share()}% {share()}%)",
            f"hwb({rng.randint(0, 360)} {share()}% {share()}%)",
            f"rgb({share()}% {share()}% {share()}% / {rng.randint(70, 100)}%)",
            f"color(srgb-linear {share() / 100} 0.3 0.2)",
        ]
    )
    space = rng.choice(["srgb", "oklab", "lab"])
    forms = [f"color-mix(in {space}, {plain} {share()}%, currentColor)", f"rgb(from {plain} b calc(g / 2) r)"]
    return rng.choice([plain, f"var(--none, {plain})", f"light-dark({plain}, red)", *forms])


def figure(rng):
    rules, body = [f":root{{--step:9px;color:#468;--ground:{color(rng)}}}", "#sheet{fill:var(--ground)}"], ""
    for dot in range(6):
        x, y = 500 + 100 * (dot % 3), 520 + 160 * (dot // 3)
        markup = f'<circle id="d{dot}" class="c{dot}" cx="{x}" cy="{y}" r="2" data-label="{dot}"/>'
        rules.append(f"circle.c{dot}{{{declarations(rng)};cx:calc({x}px + {length(rng, 20)})}}")
        for level in range(rng.randint(1, 3)):
            name, attribute = f"g{dot}-{level}", rng.choice(["", 'transform="translate(9 -7)"'])
            markup = f'<g id="{name}" {attribute} style="{declarations(rng)}">{markup}</g>'
            rule = rng.choice([f"#{name}", f"svg [id={name}]", f"g:has(.c{dot})"]) + f"{{{declarations(rng)}}}"
            at_rule = rng.choice(["", "@layer a", "@layer b", "@media screen", "@media (max-width:99px)"])
            rules.append(f"{at_rule}{{{rule}}}" if at_rule else rule)
        body += markup
    root = f'<svg xmlns="http://www.w3.org/2000/svg" width="{SIDE}" height="{SIDE}">'
    return f'{root}<style>{"".join(rules)}</style><rect id="sheet" width="100%" height="100%"/>{body}</svg>'


@pytest.mark.parametrize("seed", range(40))
def test_anchors_and_ground_are_where_chromium_has_them(page, tmp_path, seed):
    (tmp_path / "in.svg").write_text(figure(random.Random(seed)))
    command = "annotate in.svg -o out.svg --report r.json --font-size 16"
    told = subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True, text=True).stderr
    assert "not understood" not in told
    ours = {label["anchor"]: label["point"] for label in json.loads((tmp_path / "r.json").read_text())["labels"]}
    page.set_viewport_size({"width": SIDE, "height": SIDE})
    page.goto((tmp_path / "in.svg").as_uri())
    centre = "dot => new DOMPoint(...['cx', 'cy'].map(it => dot.getBBox()[it[1]] + 2)).matrixTransform(dot.getCTM()).toJSON()"
    theirs = {f"d{dot}": page.locator(f"#d{dot}").evaluate(centre) for dot in range(6)}
    shown = {name: [it["x"], it["y"]] for name, it in theirs.items() if 0 < it["x"] < SIDE and 0 < it["y"] < SIDE}
    assert shown
    for name, point in shown.items():
        assert ours[name] == pytest.approx(point, abs=0.1), name

    ground = Image.open(io.BytesIO(page.screenshot(clip={"x": 0, "y": 0, "width": 2, "height": 2}))).convert("RGB")
    page.goto((tmp_path / "out.svg").as_uri())
    halo = page.locator(".annotate-text").first.evaluate(
        "text => getComputedStyle(text).stroke.match(/\\d+/g).map(Number)"
    )
    assert halo == pytest.approx(ground.getpixel((0, 0)), abs=3)

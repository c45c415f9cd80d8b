"""`label`, measured in matplotlib's own picture. test_scripts.py runs these where the wheel is installed afresh."""

import io
import itertools
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from svg_annotate.matplotlib import label

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def closing():
    yield
    plt.close("all")


def cloud(count=30):
    x, y = np.random.default_rng(3).normal(size=(2, count))
    return x, y, [f"point {at}" for at in range(count)]


def leaders(ax):
    lines = [line for line in ax.lines if line.get_gid() == "annotate-leader"]
    return [line.get_transform().transform_path(line.get_path()) for line in lines]


def boxes(texts):
    texts[0].figure.canvas.draw()
    return [text.get_window_extent().padded(-0.3) for text in texts]


def assert_valid(ax, texts):
    found = boxes(texts)
    assert all(ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max) for box in found)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(found, 2))
    assert not any(a.intersects_path(b, filled=False) for a, b in itertools.combinations(leaders(ax), 2))
    assert not any(leader.intersects_bbox(box, filled=False) for leader in leaders(ax) for box in found)
    for text, box in zip(texts, found, strict=True):
        point, em = ax.transData.transform(text.xy), text.get_fontsize() * ax.figure.dpi / 72
        starts = [leader.vertices[0] for leader in leaders(ax) if box.padded(em).contains(*leader.vertices[-1])]
        assert box.padded(1.5 * em).contains(*point) or any(np.hypot(*(it - point)) < em for it in starts)


@pytest.mark.parametrize("dpi", [60, 100, 300])
@pytest.mark.parametrize("layout", [None, "constrained"])
def test_subplots_at_any_dpi(dpi, layout):
    (figure, axes), (x, y, names) = plt.subplots(1, 2, figsize=(10, 4), dpi=dpi, layout=layout), cloud()
    for ax in axes:
        ax.scatter(x, y)
    limits, texts = axes[0].get_xlim(), [label(ax, x, y, names, fontsize=8) for ax in axes]
    assert axes[0].get_xlim() == limits and not axes[0].collections[0].get_rasterized()
    figure.set_dpi(150)
    for ax, own in zip(axes, texts, strict=True):
        assert [text.get_text() for text in own] == names and leaders(ax)
        assert_valid(ax, own)


@pytest.mark.parametrize(
    "x, scale",
    [
        (10 ** cloud(12)[0], "log"),
        (pd.Series(pd.date_range("2024-01-01", periods=12, freq="9D", tz="UTC")), None),
        (np.arange("2024-01-01", "2024-01-13", dtype="datetime64[D]"), None),
        (list("abcabcabcabc"), None),
    ],
)
def test_log_date_and_category_axes(x, scale):
    ax, (_, y, names) = plt.subplots()[1], cloud(12)
    dots = ax.scatter(x, y)
    if scale:
        ax.set_xscale(scale)
    ax.invert_yaxis()
    texts = label(ax, x, y, names)
    assert np.allclose([text.xy for text in texts], dots.get_offsets())
    assert_valid(ax, texts)


def test_labels_keep_off_what_is_there():
    ax, (x, y, names) = plt.subplots(layout="constrained")[1], cloud(60)
    sns.scatterplot(x=x, y=y, hue=x > 0, ax=ax)
    line, note = ax.plot([-2, 2], [-2, 2])[0], ax.text(x[0], y[0], "A note that stood here first")
    first = label(ax, x[:10], y[:10], [rf"$\frac{{a_{at}}}{{b}}$" for at in range(10)])
    texts = first + label(ax, x[10:20], y[10:20], names[10:20], fontsize=8)
    others = [note.get_window_extent(), ax.get_legend().get_window_extent(), *boxes(first)]
    assert not any(box.overlaps(other) for box in boxes(texts[10:]) for other in others)
    for box in boxes(texts):
        assert not box.count_contains(ax.transData.transform(np.column_stack([x, y])))
        assert not line.get_transform().transform_path(line.get_path()).intersects_bbox(box, filled=False)


def test_a_leader_stops_at_its_markers_rim():
    ax = plt.subplots(dpi=72)[1]
    ax.plot([0, 0, 0], [0, 0.04, -0.04], "o", markersize=11, markeredgewidth=1)
    ax.set(xlim=(-1, 1), ylim=(-1, 1))
    label(ax, [0] * 3, [0, 0.04, -0.04], list("ABC"), side="right", leader={"color": "red"})
    centres = ax.transData.transform(ax.lines[0].get_xydata())
    assert leaders(ax) and ax.lines[-1].get_color() == "red"
    for leader in leaders(ax):
        assert np.isclose(np.hypot(*(centres - leader.vertices[0]).T), 6, atol=0.1).any()


def test_every_format_has_the_texts_and_the_users_settings_do_not_matter():
    with plt.rc_context({"savefig.bbox": "tight", "svg.fonttype": "none"}):
        (figure, ax), (x, y, names) = plt.subplots(), cloud()
        ax.scatter(x, y)
        assert_valid(ax, label(ax, x, y, names, fontsize=8))
        saved = {name: io.BytesIO() for name in ("png", "pdf", "svg")}
        for name, file in saved.items():
            pickle.loads(pickle.dumps(figure)).savefig(file, format=name)
    assert b">point 29<" in saved["svg"].getvalue() and b"annotate-leader" in saved["svg"].getvalue()


def test_sides_priorities_and_the_longest_leader_pass_through():
    ax, (x, y, names) = plt.subplots()[1], cloud(6)
    ax.set(xlim=(-9, 9), ylim=(-9, 9))
    texts = label(ax, 2 * x, 2 * y, names, side=["left", "right", None] * 2)
    assert [text.xyann[0] > 0 for at, text in enumerate(texts) if at % 3 < 2] == [False, True] * 2

    def kept(priority):
        ax, (x, y, names) = plt.subplots()[1], cloud(70)
        ax.scatter(x, y)
        texts = label(ax, x, y, names, priority=priority, longest_leader=0)
        assert 0 < len(ax.texts) == len(texts) < 70 and not leaders(ax)
        return np.isin(names, [text.get_text() for text in texts])

    is_left_out = ~kept(None)
    assert kept(1 + 99 * is_left_out)[is_left_out].any()


def test_what_cannot_be_labelled_is_told_of():
    ax = plt.subplots()[1]
    with pytest.warns(UserWarning, match="NaN or out of view get no label: 'B', 'C', 'D'"):
        texts = label(ax, [0.5, np.nan, 7, pd.NA, 0.2], [0.5] * 5, ["A", "B", "C", "D", ""])
    assert [text.get_text() for text in texts] == ["A"] and label(ax, [], [], []) == []
    with pytest.raises(ValueError, match="y has 2 values, and texts has 1"):
        label(ax, [0.5], [0.5, 0.6], ["A"])
    for error, words, keywords in [
        (ValueError, '^"sideways" is not a side', {"side": "sideways"}),
        (ValueError, '^"-1.0" is not a priority', {"priority": -1}),
        (ValueError, "color has 2 values", {"color": ["red", "blue"]}),
        (TypeError, "takes no arrowprops.*`leader`", {"arrowprops": {}}),
        (AttributeError, "colour", {"leader": {"colour": "red"}}),
    ]:
        with pytest.raises(error, match=words):
            label(ax, [0.2], [0.2], ["E"], **keywords)
    with pytest.raises(TypeError, match="one 2D Axes"):
        label(plt, [0.2], [0.2], ["E"])
    assert list(ax.texts) == texts
    with pytest.warns(UserWarning, match="no room in the axes for 1 of"):
        label(ax, [0.5], [0.2], ["Far too long " * 9])


def blank(**keywords):
    ax = plt.subplots(**keywords)[1]
    ax.set(xlim=(-3, 3), ylim=(-3, 3))
    return ax


def a_legend(ax):
    ax.plot([], label="a")
    return ax.legend(loc="center left", bbox_to_anchor=(0.5, 0.5), borderpad=5, frameon=False)


def a_text(ax):
    return ax.text(0.7, -1, "a", bbox={"pad": 45, "color": "none"}).get_bbox_patch()


def an_inset(ax):
    return ax.inset_axes([0.52, 0.2, 0.45, 0.6], xticks=[], yticks=[])


@pytest.mark.parametrize("add", [a_legend, a_text, an_inset])
def test_the_blank_room_of_other_things_is_not_taken(add):
    ax, (x, y, names) = blank(), cloud(25)
    other = add(ax)
    ax.annotate("A gap in the data", (np.nan, 1))
    ax.twinx()
    found = boxes(label(ax, -abs(x) / 3 - 0.1, y, names))
    assert not any(box.overlaps(other.get_window_extent()) for box in found)


def test_leaders_cross_texts_that_wall_a_point_in():
    ax = blank()
    for x, y in itertools.product((-0.5, 0, 0.5), repeat=2):
        if x or y:
            ax.text(x, y, "x", ha="center", va="center", bbox={"pad": 14})
    assert len(label(ax, [0], [0], ["Walled in on all sides"])) == len(leaders(ax)) == 1


def test_frames_turns_and_colours_count():
    ax, (x, y, names) = blank(), cloud(14)
    x, y = x / 2, y / 2
    texts = label(ax, x, y, names, bbox={"pad": 6}, color=["red", "navy"] * 7, priority=x > 0)
    ax.figure.canvas.draw()
    frames = [text.get_bbox_patch().get_window_extent().padded(-0.3) for text in texts]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(frames, 2))
    assert [text.get_color() for text in texts] == ["red", "navy"] * 7
    ax = blank()
    texts = label(ax, x, y, names, rotation="vertical", color=(0, 0, 1))
    assert {(text.get_rotation(), text.get_color()) for text in texts} == {(90, (0, 0, 1))}
    assert_valid(ax, texts)


def test_labels_lie_on_a_heat_map_that_fills_the_axes():
    ax = plt.subplots()[1]
    image = ax.imshow(np.random.default_rng(0).random((30, 30)))
    assert_valid(ax, label(ax, [10, 15, 20], [10, 15, 12], ["Ash", "Beech", "Cedar"]))
    assert image.get_visible() and all(text.get_visible() for text in ax.texts)


def test_the_bars_of_pandas_are_found_by_name():
    heights = pd.Series([3, 1, 2], index=["c", "a", "b"])
    ax = heights.plot.bar(ylim=(0, 4))
    assert [text.xy for text in label(ax, heights.index, heights, heights)] == [(0, 3), (1, 1), (2, 2)]


def test_a_label_outside_does_not_move_a_constrained_layout():
    ax = blank(layout="constrained")
    ax.figure.canvas.draw()
    before = ax.bbox.extents.copy()
    with pytest.warns(UserWarning, match="no room.*widen the limits"):
        boxes(label(ax, [2.9], [0], ["United Kingdom"], side="right"))
    assert np.allclose(ax.bbox.extents, before, atol=1)


def test_limits_that_change_afterwards_are_a_warning():
    figure, (first, second) = plt.subplots(1, 2, sharex=True)
    first.plot([0, 1], [0, 1])
    label(first, [0.5], [0.5], ["A"])
    second.plot([0, 1], [0, 9])
    figure.canvas.draw()
    second.plot([0, 9], [0, 9])
    with pytest.warns(UserWarning, match="limits have changed"):
        figure.canvas.draw()

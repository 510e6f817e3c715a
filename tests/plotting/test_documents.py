from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.themes import Theme

from kernelcore.plotting.chart import Mark, Ruler, build_chart
from kernelcore.plotting.look import Look, Style
from kernelcore.plotting.rendering.elements import bokeh_figure


def test_drawing_leaves_the_current_document_alone():
    """In the server's threads, the current document may be another session's."""
    theme = Theme(json={"attrs": {"Plot": {"background_fill_color": "black"}}})
    other = Document(theme=theme)
    chart = build_chart("line", Ruler("x", (0, 1)), Ruler("y", (0, 1)), [Mark([0, 1], [0, 1], Style("ink"))])
    with patch_curdoc(other):
        figure = bokeh_figure(chart, Look(), 200)
    assert other.theme is theme
    assert not other.session_destroyed_callbacks
    assert figure.document is None

"""Find the texts of plots that overprint or are cut off. A canvas has no elements, so its calls are noted."""

_NOTE_TEXTS = """
const {fillText, clearRect} = CanvasRenderingContext2D.prototype
CanvasRenderingContext2D.prototype.clearRect = function (...area) {
    this.canvas.texts = []
    clearRect.apply(this, area)
}
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const ink = this.measureText(text), transform = this.getTransform()
    const at = (across, down) => transform.transformPoint({x: x + across, y: y + down})
    const a = at(-ink.actualBoundingBoxLeft, -ink.actualBoundingBoxAscent)
    const b = at(ink.actualBoundingBoxRight, ink.actualBoundingBoxDescent)
    const [left, right] = [a.x, b.x].sort((p, q) => p - q), [top, bottom] = [a.y, b.y].sort((p, q) => p - q)
    if (text.trim()) this.canvas.texts?.push({text, left, right, top, bottom})
    fillText.call(this, text, x, y)
}
"""
# Side by side, two numbers with under 3 pixels between them read as one.
_FAULTS = """() => [...Bokeh.index.all_views()].flatMap(view => {
    if (!(view.frame && view.el.isConnected)) return []
    const canvas = view.canvas_view.primary.canvas, box = canvas.getBoundingClientRect()
    const texts = [...canvas.texts ?? []], faults = []
    if (!texts.length) faults.push("nothing is painted")
    for (const legend of [...view.views.all_views()].filter(each => each.model.type == "Legend"))
        for (const label of legend.shadow_el.querySelectorAll(".bk-label")) {
            const {left, right, top, bottom} = label.getBoundingClientRect()
            const place = {left: left - box.x, right: right - box.x, top: top - box.y, bottom: bottom - box.y}
            if (right > left) texts.push({text: label.textContent, ...place})
        }
    for (const row of view.model.left.flatMap(axis => [...axis.major_label_overrides?.values?.() ?? []]))
        if (!texts.some(({text}) => text == row)) faults.push(`${row} is left out`)
    for (const [index, a] of texts.entries()) {
        if (Math.min(a.left, a.top, box.width - a.right, box.height - a.bottom) < -1)
            faults.push(`${a.text} is cut off`)
        for (const b of texts.slice(index + 1))
            if (a.left < b.right + 3 && b.left < a.right + 3 && a.top < b.bottom && b.top < a.bottom)
                faults.push(`${a.text} meets ${b.text}`)
    }
    return box.width ? faults.map(fault => `${view.model.name}: ${fault}`) : []
})"""


def watching_texts(user):
    """Call this before the page opens."""
    user.page.add_init_script(_NOTE_TEXTS)
    return user


def crowded_texts(user):
    """What is wrong with the plots' texts, once the layout has come to rest."""
    last = None
    for _ in range(30):
        user.page.wait_for_timeout(300)
        now = user.page.evaluate(_FAULTS)
        if now == last == []:
            break
        last = now
    return now

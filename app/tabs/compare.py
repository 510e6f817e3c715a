"""Do these groups differ, and how are two variables distributed together?"""

import param

from ..components import Content
from ..components.nodes import el, toggle
from ..panels.downloads import Exports
from ..panels.groups import GroupsPanel
from ..panels.layout import column
from ..panels.pairs import PairsPanel
from ..panels.part import Part
from ..state.session import Session


class Compare(Part):
    """One of two panels, each of which is built when it is first shown."""

    tab = "compare"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._panels: dict[str, Part] = {}
        self._switch = Content()
        self._shown = column()
        self.layout = column(self._switch, self._shown)
        self.start()

    def exports(self) -> Exports:
        return self._panels[self.session.comparing].exports()

    @param.depends("session.comparing")
    def _show_panel(self) -> None:
        session, key = self.session, self.session.comparing
        choices = session.param.comparing.choices
        chips = [
            toggle(label, session.setter(comparing=name), name == key) for name, label in choices.items()
        ]
        self._switch.show(el("div.buttons.intro", el("strong", "Compare"), *chips))
        if key not in self._panels:
            self._panels[key] = (GroupsPanel if key == "groups" else PairsPanel)(session)
        self.captions = self._panels[key].captions
        self._shown.objects = [self._panels[key].layout]

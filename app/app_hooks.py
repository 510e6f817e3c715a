"""Bokeh runs this once, before the server listens, so that the first visitors wait no longer than the rest.

With several processes it runs before they are forked, so it must start no thread.
"""

import gc

from .runtime.startup import configure_process
from .shell import Shell
from .state.settings import TABS
from .tabs import tab_class

configure_process()
for key in TABS:
    tab_class(key)  # importing it later would stall every open session
Shell({"tab": "explore"})  # imports and caches all that the opening page needs
# Bokeh collects garbage whenever a session ends. The libraries' objects need not be searched each time.
gc.freeze()

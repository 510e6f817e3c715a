"""One module for each tab, named as the tab is in a link."""

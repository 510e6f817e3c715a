"""Scripts that open a file in a child process. See ``watched`` for why they run apart.

In that process this folder is a package of its own. The scripts import nothing else of kernelcore, so they
start at once.
"""

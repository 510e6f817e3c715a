"""Scripts that open a file in a child process. ``child_process`` says why, and runs them.

In that process this folder is a top-level package. The scripts import nothing else of kernelcore, so they
start quickly.
"""

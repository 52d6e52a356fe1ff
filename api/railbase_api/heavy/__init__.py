"""Requests that take seconds: reports, explanations, flows, comparisons and reading a road map.

They run in a few child processes. In the API's own they would hold the interpreter's lock against every other request,
and their libraries would stay in its memory for good.
"""

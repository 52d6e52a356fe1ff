"""Telling other systems what happened.

An event is written to the outbox in the transaction that causes it. Workers send it from there, at least once.
"""

"""Road maps as the roads and junctions of an instance.

A file is admitted by its signature and read as lines with attributes. The lines are cut where they meet each other and
the instance's places, and each piece becomes a road, which is then checked like one that was typed.
"""

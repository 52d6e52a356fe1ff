"""A railway project followed through its stages: what stands, the forecast, the schedule and the history of plans."""

"""The life of a job: submitted, claimed under a lease, recorded as it runs, ended once.

The job's row is the truth. A broker message only wakes a worker, which then claims whichever job is next.
"""

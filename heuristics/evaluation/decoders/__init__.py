"""From a job order to a schedule, where machines have to be assigned."""

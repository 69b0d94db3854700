"""A column of times. One rule decides whether it is read.

Every character of every cell must be accounted for (`layouts`), each cell must give a date
(`dates`), and the times must be plausible and precise enough for the window (`numbers`). If two
readings remain and disagree, the column is refused, with the flag that settles it.
"""

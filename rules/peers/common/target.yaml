launcher: launch.py
# The bridge gives the peer exact times, so there is nothing to allow for.
tolerance: 0

supports:
  - parallel
  - classic
  - maps
  - priority
  - select
  - random streams
  - cell spaces
  - the portable subset
  - any Python
  - hand-written classes
  - dynamic structure
launcher: launch.py

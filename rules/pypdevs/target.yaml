supports:
  - parallel
  - classic
  - maps
  - priority
  - select
  - random streams
  - the portable subset
  - any Python
  - hand-written classes

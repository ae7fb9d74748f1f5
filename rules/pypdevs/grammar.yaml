devsmith: 1
doc: >
  AtomicDEVS and CoupledDEVS classes for PythonPDEVS, Classic or Parallel, as a program that needs no devsmith.
  The rules are all inherited: only the base classes differ.
extends: ../peers/common
trim_blocks: true

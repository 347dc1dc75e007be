packages:
  - packages/*
  - examples
  - benchmarks

# Run in processes on this computer.
name: local
workers: null  # the number of processes; by default one per core

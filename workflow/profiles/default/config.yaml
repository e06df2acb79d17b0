# A killed run restarts with the same command. Jobs that were cut short are redone, and the
# workflow takes a lock that dies with its process, in place of Snakemake's lock files.
rerun-incomplete: true
nolock: true

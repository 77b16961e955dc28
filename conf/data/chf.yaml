# PhysioNet's nsr2db and chf2db: a day of beats from 54 healthy people and 29 with heart failure.
name: chf
path: null  # a folder that holds both; without it, the files are downloaded once
url: https://physionet.org/files/  # where to download from
hours: null  # keep only the first hours of each recording, so that all are equally long

# PhysioNet's MMASH: a day and a night of 22 young men, with a chest strap. For model=daily.
name: mmash
path: null  # the folder with DataPaper/ or MMASH.zip; without it, the zip is downloaded once
url: https://physionet.org/files/mmash/1.0.0/  # where to download from
labelled_by: diary  # the source of the labels: diary, or steps for the actigraph on the wrist

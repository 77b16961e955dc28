# PhysioNet's BigIdeasLab_STEP, which needs a data use agreement.
name: step
path: null  # the file deidentified_data.csv, or its folder
device: Apple Watch  # the device to read; the others are ECG, Empatica, Garmin, Fitbit, Miband, Biovotion
train_device: null  # in `run`, train on this device, and score unseen people on `device`
# How times are made, since the file has none. beats: each row lasts one heart beat of the ECG;
# protocol: as beats, and each activity is then stretched to its length in the protocol
clock: beats

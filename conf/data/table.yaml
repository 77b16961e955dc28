# Your own files: tables, device exports or waveforms. A setting that is null is detected from the files.
name: table
path: null  # a file, a folder, or a list of them

columns:  # which column holds what: a header, a position counted from 1, or false to use none
  subject: null  # the person
  recording: null  # the session or file of that person
  time: null  # a date and time, or elapsed time
  date: null  # the date, if it has a column of its own
  zone: null  # the time zone or the offset from UTC, if it has a column
  bpm: null  # the heart rate
  rr: null  # intervals between beats, in place of bpm
  activity: null  # the label
subject: null  # the person's name, for rows that do not give one
subject_from: file  # file or folder: whether each file or each folder is a person, if no column names them
# Whether each path, or each entry of a single folder, is a separate data set with its own people.
# With false or null, a name means the same person everywhere, and null warns if that is doubtful.
studies: null
metadata_columns: []  # columns with one value per subject, such as site or age, to keep as metadata

time_unit: null  # the unit of times given as numbers: s, ms, us, ns, min, h, excel, or a number of seconds
time_format: null  # the form of times given as text: mm:ss, hh:mm, or a pattern such as "%d.%m.%y %H.%M"
date_order: null  # dmy, mdy or ymd, where 03/04 could be either
timezone: null  # the wearer's zone, such as Europe/Paris; for times without one, in UTC, or from Apple Health
interval: null  # seconds between rows, for a table without times
keep_suspect: false  # keep values that look stuck, or like a device's code or fill value for no reading

encoding: null  # the encoding of text that is not Unicode, such as cp1251
sheet: null  # the sheet to read from a workbook
device: null  # the device to read, among the sources of an Apple Health export or the columns of STEP

labels: null  # a table of intervals: subject, start, end, activity
label_columns:  # the columns of that table, given as in `columns`
  subject: null  # the person
  recording: null  # the session or file of that person
  start: null  # when the activity began
  end: null  # when it ended
  date: null  # the date, if start and end are times of day
  end_date: null  # the end's date, if it has one of its own
  duration: null  # how long it lasted, in place of end
  activity: null  # the label
label_clock: null  # elapsed or day: whether 10:30 in the labels is time since the start, or a time of day
workouts: false  # use the workouts and sports in a device's export as labels

signal: null  # ecg, ipg, dzdt or pulse: the files are waveforms, so find their beats
channel: null  # the waveform's channel, by name or by a number from 1
fs: null  # the waveform's sampling rate in Hz, if the file does not say

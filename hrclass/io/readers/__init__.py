"""One module per file format. To add a format, add a module that has:

- `FORMAT`, its name for people;
- `recognises(source) -> bool`, which looks at the content's start only;
- `read(source, settings, log) -> ParsedFile`, with every sample as the file has it. Dropping,
  counting, sorting and naming follow for all formats alike.

It may also have:

- `raw_tables(source) -> dict[str, RawTable]`, its tables by name, if it is a general container
  of tables. Such formats are tried after those of devices, and can hold labels too.
- `open_table(source) -> RawTable` and `read_table(raw, settings, log) -> ParsedFile`, if a file is
  one table that may hold many people. A large one is then read a few people at a time.
- `MAY_NAME_SUBJECTS`, true if it has no `open_table` and yet its rows can name their subjects.
  Otherwise a file is taken to be one person's before it is read.
- `STANDARD_NAME`, a pattern for the part of a file's name that the device chose. Files of a folder
  whose names agree in the rest belong to one person.
- `EXPORT_FOLDERS`, a pattern for the folders that the export creates. They never name a person,
  and files of other formats in them are passed over.
- `SPARE_IS_BEATS`, true if the files that it marks as `spare` hold beat intervals. Their rates vary
  more than the device's smoothed ones, so they do not fill gaps in those.
- `COMPANIONS`, a pattern for the export's other files, if it has no folder of its own. It matches
  their paths from the folder of a file of this format, and they are passed over.
- `attachments(source, others) -> tuple[Source, ...]`, which picks the files that this one refers
  to. `read` finds them in `source.attachments`.
"""

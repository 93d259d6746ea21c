# Give runs, or plexes, or both. Paths are relative to the working directory. Quote names that look like numbers.
design: design.tsv

# Label-free runs.
runs:
  liver1: {spectra: data/liver1.mzML, ids: data/liver1.idXML}
  liver2: {spectra: data/liver2.mzML, ids: data/liver2.idXML}
  liver3: {spectra: data/liver3.mzML, ids: data/liver3.idXML}

# The runs that give the targets and the reference: at least two of each fraction. By default all.
# If you name them, runs that you add later change no earlier run's intensities.
reference_runs: [liver1, liver2]
# Or take those of an earlier study:
# targets: targets.tsv
# reference: reference.tsv

# To detect features, and link them only by each run's own identifications:
# transfers: false

# ProteinComparator's options. Give [] for its defaults, or leave the line out for no hit list.
compare: [-control, healthy]

# Isobaric plexes, each with all its fractions, as identified consensusXML files or as tables.
# plexes:
#   plex1: [data/plex1_F1.consensusXML, data/plex1_F2.consensusXML]

#!/usr/bin/env bash
# A tour of the tools, on simulated studies and on the real BSA runs among OpenMS's examples.
# The tools and the simulator must be on PATH; ./run demo sees to that.
set -euo pipefail

examples=${OPENMS_EXAMPLES:-/usr/share/doc/openms/examples}
data=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/data
mkdir -p "${1:?Usage: demo.sh OUTPUT_FOLDER}"
cd "$1"

step() { printf '\n== %s\n' "$*"; }

step "From a MaxQuant export and a sample sheet to a hit list, on a simulated study"
ResponseCorrector -in "$data/evidence.txt" -design "$data/samples.csv" -out_mztab study.mzTab -out_report runs.html
ProteinComparator -in study.mzTab -design "$data/samples.csv" -out hits.tsv -out_report hits.html

step "IonExtractor and ResponseCorrector: three real BSA runs, from mzML and search results to proteins"
IonExtractor -in "$examples"/BSA/BSA?.mzML -ids "$examples"/BSA/BSA?_OMSSA.idXML -threads 2 \
  -design "$examples/BSA/experimental_design.tsv" -out bsa.consensusXML -out_report bsa.ions.html
ResponseCorrector -in bsa.consensusXML -design "$examples/BSA/experimental_design.tsv" \
  -out bsa.corrected.consensusXML -out_mztab bsa.mzTab -out_proteins bsa.proteins.tsv -out_report bsa.html

step "SpectrumClusterer and ProteoProfileDetector: the spectra and the features of those runs"
SpectrumClusterer -in "$examples"/BSA/BSA?.mzML -threads 2 -out bsa.clustered.mzML -out_members bsa.members.tsv \
  -out_report bsa.spectra.html
ProteoProfileDetector -in "$examples/BSA/BSA1.mzML" -out BSA1.featureXML -threads 2 -out_report BSA1.html

step "ProteoProfiler: six real BSA fraction maps"
ProteoProfiler -in "$examples"/FRACTIONS/BSA?_F?.featureXML -ids "$examples"/FRACTIONS/BSA?_F?.idXML \
  -design "$examples/FRACTIONS/BSA_design.tsv" -out fractions.consensusXML -out_mztab fractions.mzTab \
  -out_proteins fractions.proteins.tsv -out_profiles fractions.profiles.tsv -out_report fractions.html

step "IsobaricSummarizer and ProteinAssociator: twelve simulated plexes with no pool"
simulate isobaric plexes plexes=12
IsobaricSummarizer -in plexes0*.consensusXML -design plexes.design.tsv -out_proteins plexes.proteins.tsv \
  -out_report plexes.html
ProteinAssociator -in plexes.proteins.tsv -design plexes.design.tsv -outcome outcome -out plexes.associations.tsv \
  -out_report associations.html
echo "The outcome was made from the three LINKED proteins. Those with a q-value under 1% are:"
awk -F '\t' 'NR > 1 && $9 == "ok" && $7 < 0.01 { print "  " $1, "slope " $3, "q " $7 }' plexes.associations.tsv

step "InteQuanCalibrator and InteQuan: a panel from one simulated study, applied to another with varying volumes"
simulate targeted calibration
simulate targeted patients subjects=6 aliquots=2 pools=0 volumes=1 seed=2
InteQuanCalibrator -in calibration.tsv -design calibration.design.tsv -out panel.tsv -out_ranking ranking.tsv \
  -out_report calibration.html
InteQuan -in patients.tsv -design patients.design.tsv -panel panel.tsv -out_proteins patients.intequan.tsv \
  -out_qc patients.qc.tsv -out_report patients.html

step "PrecisionAssessor and PanelEvaluator: simulated plasma with drift, after median scaling and after correction"
simulate plasma plasma
for method in median joint; do
  ResponseCorrector -in plasma.consensusXML -design plasma.design.tsv -method $method -out_mztab $method.mzTab >/dev/null
done
PrecisionAssessor -in median.mzTab joint.mzTab -design plasma.design.tsv -out precision.tsv -out_report precision.html
PanelEvaluator -in median.mzTab joint.mzTab -design plasma.design.tsv -class MSstats_Condition -positive B \
  -out classifiers.tsv -out_report classifiers.html

step "The results are in $PWD. Open this report first, in a browser:"
echo "$PWD/hits.html"

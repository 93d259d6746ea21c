#pragma once

/// The terms of the PSI-MS vocabulary that mzML needs.
namespace preciquant::spectra::cv {

inline constexpr const char* msLevel = "MS:1000511";
inline constexpr const char* ms1Spectrum = "MS:1000579";
inline constexpr const char* scanStartTime = "MS:1000016";
inline constexpr const char* centroid = "MS:1000127";
inline constexpr const char* profile = "MS:1000128";
inline constexpr const char* negativeScan = "MS:1000129";
inline constexpr const char* positiveScan = "MS:1000130";
inline constexpr const char* mzArray = "MS:1000514";
inline constexpr const char* intensityArray = "MS:1000515";
inline constexpr const char* int32 = "MS:1000519";
inline constexpr const char* int64 = "MS:1000522";
inline constexpr const char* float32 = "MS:1000521";
inline constexpr const char* float64 = "MS:1000523";
inline constexpr const char* zlib = "MS:1000574";
inline constexpr const char* numpressLinear = "MS:1002312";
inline constexpr const char* numpressInteger = "MS:1002313";
inline constexpr const char* numpressLogged = "MS:1002314";
inline constexpr const char* numpressLinearZlib = "MS:1002746";
inline constexpr const char* numpressIntegerZlib = "MS:1002747";
inline constexpr const char* numpressLoggedZlib = "MS:1002748";
inline constexpr const char* faimsVoltage = "MS:1001581";
inline constexpr const char* selectedMz = "MS:1000744";
inline constexpr const char* chargeState = "MS:1000041";
inline constexpr const char* electronMethods = "MS:1000598|MS:1000250|MS:1002631|MS:1003182";
inline constexpr const char* ionMobility =
    "MS:1002476|MS:1002815|MS:1002477|MS:1002816|MS:1003006|MS:1003007|MS:1003008|MS:1003153";
inline constexpr const char* minute = "UO:0000031";
inline constexpr const char* obsoleteMinute = "MS:1000038";

}  // namespace preciquant::spectra::cv

#include "preciquant/formats/maps/TrafoWriter.h"

#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {

void writeTrafoXml(io::OutputFile& file, const stats::Curve& shift) {
  // OpenMS extrapolates along the outermost pairs. One further pair at each end keeps the shift constant there.
  std::vector<double> times = shift.empty() ? std::vector{0.0} : shift.x;
  constexpr double marginSeconds = 60;
  times.insert(times.begin(), times.front() - marginSeconds);
  times.push_back(times.back() + marginSeconds);

  std::string text = R"(<?xml version="1.0" encoding="UTF-8"?>
<TrafoXML version="1.1">
	<Transformation name="interpolated">
		<Param type="string" name="interpolation_type" value="linear"/>
		<Param type="string" name="extrapolation_type" value="four-point-linear"/>
		<Pairs count=")" +
                     std::to_string(times.size()) + "\">\n";
  for (const double time : times) {
    text += "\t\t\t<Pair";
    xml::appendAttribute(text, "from", time);
    xml::appendAttribute(text, "to", time + shift(time));
    text += "/>\n";
  }
  file.write(text + "\t\t</Pairs>\n\t</Transformation>\n</TrafoXML>\n");
}

}  // namespace preciquant::maps

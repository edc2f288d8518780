#include "reports/model/finding.hpp"

#include <algorithm>

namespace northmark {

FindingCounts& FindingCounts::operator+=(const FindingCounts& other) {
    counting += other.counting;
    waived += other.waived;
    tolerated += other.tolerated;
    known += other.known;
    return *this;
}

HexExcerpt excerpt_around(Bytes payload, std::uint64_t base_offset, std::size_t index,
                          std::size_t size) {
    constexpr std::size_t context = 8;
    constexpr std::size_t longest = 24;
    index = std::min(index, payload.size());
    size = std::min(size, payload.size() - index);
    const std::size_t begin = index - std::min(index, context);
    const std::size_t end = std::min({payload.size(), index + size + context, begin + longest});
    const Bytes shown = payload.subspan(begin, end - begin);
    return {.offset = base_offset + begin,
            .octets = {shown.begin(), shown.end()},
            .first_marked = static_cast<std::uint32_t>(index - begin),
            .marked = static_cast<std::uint32_t>(std::min(size, end - index))};
}

}  // namespace northmark

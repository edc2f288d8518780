#include "notation/names.hpp"

#include <algorithm>
#include <array>

#include "northmark/codec/notation.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

// Both in the order of their enumerations.
constexpr auto role_spellings = std::to_array<std::string_view>({"none",
                                                                 "sac",
                                                                 "sic",
                                                                 "message_type",
                                                                 "time",
                                                                 "other_time",
                                                                 "time_fraction",
                                                                 "track_number",
                                                                 "track_end",
                                                                 "address",
                                                                 "callsign",
                                                                 "mode_3a",
                                                                 "mode_c_gray",
                                                                 "flight_level",
                                                                 "x",
                                                                 "y",
                                                                 "latitude",
                                                                 "longitude",
                                                                 "range",
                                                                 "azimuth",
                                                                 "velocity_x",
                                                                 "velocity_y",
                                                                 "ground_speed",
                                                                 "heading",
                                                                 "sector",
                                                                 "rotation_period",
                                                                 "report_period",
                                                                 "transmitter_id",
                                                                 "receiver_id",
                                                                 "paired_transmitter",
                                                                 "paired_receiver",
                                                                 "bds_data",
                                                                 "bds_1",
                                                                 "bds_2",
                                                                 "field_monitor",
                                                                 "site_latitude",
                                                                 "site_longitude",
                                                                 "site_height"});
static_assert(role_spellings.size() == role_count);

constexpr auto message_kind_spellings =
    std::to_array<std::string_view>({"other", "target_report", "north_marker", "sector_crossing",
                                     "update_cycle", "periodic_status", "configuration"});

std::size_t read_spelling(detail::Scanner& scanner, std::span<const std::string_view> spellings,
                          const std::string& what) {
    const detail::Scanner before = scanner;
    const std::string_view word = scanner.word("a " + what);
    const auto found = std::find(spellings.begin(), spellings.end(), word);
    if (found == spellings.end()) {
        const std::vector<std::string> known(spellings.begin(), spellings.end());
        before.fail("unknown " + what + " '" + std::string(word) + '\'' +
                    did_you_mean(word, known));
    }
    return static_cast<std::size_t>(found - spellings.begin());
}

}  // namespace

std::string_view notation_name(Role role) {
    return role_spellings.at(static_cast<std::size_t>(role));
}

std::string_view notation_name(MessageKind kind) {
    return message_kind_spellings.at(static_cast<std::size_t>(kind));
}

Role detail::read_role(Scanner& scanner) {
    return static_cast<Role>(read_spelling(scanner, role_spellings, "role"));
}

MessageKind detail::read_message_kind(Scanner& scanner) {
    return static_cast<MessageKind>(read_spelling(scanner, message_kind_spellings, "message kind"));
}

}  // namespace northmark

// The example tracker, with the fault that the variable BREAKAGE names.
#include <cstdlib>
#include <string_view>

#include "serve.hpp"
#include "tracker.hpp"

namespace {

using example::Track;

void break_track(std::string_view breakage, Track& track, std::vector<Track>& ghosts) {
    const bool is_late = track.updates > 30;
    if (breakage == "offset" || breakage == "far") {
        track.x += breakage == "far" ? 500 : 6;
    } else if (breakage == "lag") {
        track.x -= track.velocity_x / 2;
        track.y -= track.velocity_y / 2;
    } else if (breakage == "noise") {
        track.y += track.updates % 2 == 0 ? 20 : -20;
    } else if (breakage == "outliers") {
        track.y += track.updates % 50 == 0 ? 150 : 0;
    } else if (breakage == "swap") {
        track.number = is_late && track.number <= 2 ? 3 - track.number : track.number;
    } else if (breakage == "renumber") {
        track.number += is_late && track.number == 5 ? 2000 : 0;
    } else if (breakage == "identity") {
        track.callsign = track.callsign && track.number % 4 == 0 ? "WRONG" : track.callsign;
    } else if (breakage == "address") {
        track.address = track.address && track.number % 4 == 0 ? *track.address + 1 : track.address;
    } else if (breakage == "speed") {
        track.velocity_x *= 4;
        track.velocity_y *= 4;
    } else if (breakage == "heading") {
        std::swap(track.velocity_x, track.velocity_y);
    } else if ((breakage == "ghost" || breakage == "twin") && track.number == 3) {
        ghosts.push_back({3000, track.time, track.x + (breakage == "ghost" ? 9000 : 3), track.y});
    }
}

bool is_dropped(std::string_view breakage, const Track& track) {
    return (breakage == "dropped" && track.number % 5 == 0) ||
           (breakage == "gaps" && track.number % 5 == 0 && track.updates % 60 > 52) ||
           (breakage == "slow-start" && track.number == 7 && track.updates < 9);
}

}  // namespace

int main(int count, char** arguments) {
    const char* variable = std::getenv("BREAKAGE");
    const std::string_view breakage = variable != nullptr ? variable : "";
    example::Tracker tracker;
    return example::serve(
        {arguments, static_cast<std::size_t>(count)}, [&](northmark::Bytes datagram) {
            std::vector<Track> tracks = tracker.update(datagram);
            std::vector<Track> ghosts;
            for (Track& track : tracks) {
                break_track(breakage, track, ghosts);
            }
            std::erase_if(tracks, [&](const Track& track) { return is_dropped(breakage, track); });
            tracks.insert(tracks.end(), ghosts.begin(), ghosts.end());
            return tracker.encode(tracks);
        });
}

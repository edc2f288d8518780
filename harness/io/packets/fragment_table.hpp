#pragma once

#include <bitset>
#include <functional>
#include <list>
#include <map>

#include "harness/io/packets/dissection.hpp"

namespace northmark::io_detail {

/// Puts IP fragments together, in any order and in bounded memory.
class FragmentTable {
public:
    static constexpr std::size_t most_open = 4096;
    static constexpr std::size_t most_octets = 8 * mebibyte;
    static constexpr Duration patience = std::chrono::seconds{30};

    /// Takes each datagram when it is whole, with its last fragment's place; or when it is given
    /// up, with its `loss` set, what there is of its start, and its earliest fragment's place.
    /// `is_selected` is as it was given with the fragment that holds the ports.
    using Handler =
        std::function<void(IpPacket packet, const CapturePlace& seen, bool is_selected)>;

    explicit FragmentTable(Handler handler) : handler_(std::move(handler)) {}

    void add(const IpPacket& fragment, const CapturePlace& seen, bool is_selected);

    [[nodiscard]] bool is_empty() const { return places_.empty(); }

    /// Gives up the datagrams that have waited too long.
    void expire(CaptureTime now);
    void finish();

private:
    static constexpr std::size_t unit = 8;
    static constexpr std::size_t largest_datagram = 65535;

    struct Key {
        std::array<std::byte, 32> addresses{};
        std::uint32_t identification = 0;
        IpVersion version = IpVersion::v4;
        std::uint8_t protocol = 0;

        friend auto operator<=>(const Key&, const Key&) = default;
    };

    /// What is known of one datagram.
    struct Progress {
        CapturePlace first_seen;
        std::bitset<largest_datagram / unit + 1> units;
        std::optional<std::size_t> size;
        std::size_t first_cut = largest_datagram;  ///< Where a frame first lacks its octets.
        Loss cut_by = Loss::none;
        std::uint8_t protocol = 0;
        bool is_selected = true;
    };

    struct Assembly {
        Key key;
        Buffer octets;
        Progress progress;
        /// It was whole once, and only copies of its fragments have come since: so none is lost.
        bool is_echo = false;
        CapturePlace completed;
    };
    using Place = std::list<Assembly>::iterator;

    Place place_for(const IpPacket& fragment);
    [[nodiscard]] static bool contradicts(const Assembly& assembly, const IpPacket& fragment);
    void store(Assembly& assembly, const IpPacket& fragment);
    void hand_on(const Assembly& assembly, const CapturePlace& seen, Loss loss) const;
    void remove(Place place, Loss loss);

    Handler handler_;
    std::list<Assembly> open_;    ///< The oldest first.
    std::list<Assembly> echoes_;  ///< The last few that were whole.
    std::map<Key, Place> places_;
    std::size_t octets_held_ = 0;
};

}  // namespace northmark::io_detail

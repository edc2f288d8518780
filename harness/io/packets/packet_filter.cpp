#include "harness/io/packets/packet_filter.hpp"

#include <new>
#include <span>

#include <fmt/core.h>
#include <pcap/pcap.h>

#include "harness/support/error.hpp"

namespace northmark::io_detail {
namespace {

/// libpcap takes DLT_ numbers, which for these link types differ from those in files.
int data_link_of(LinkType link_type) {
    switch (link_type) {
        case LinkType::raw_ip:
        case LinkType::raw_ip_as_on_linux:
        case LinkType::raw_ip_as_on_openbsd:
            return DLT_RAW;
        case LinkType::openbsd_loopback:
            return DLT_LOOP;
        default:
            return static_cast<int>(link_type);
    }
}

/// These compile for bare IP too, but would count from another place there.
bool counts_from_link_header(std::string_view expression) {
    constexpr std::array<std::string_view, 6> words{"ether", "link",    "len",
                                                    "less",  "greater", "vlan"};
    return std::ranges::any_of(words, [expression](std::string_view word) {
        return expression.find(word) != std::string_view::npos;
    });
}

/// Only a live capture has the kernel's data about a packet. On a file, such a load matches
/// nothing.
bool asks_the_kernel(const bpf_insn& instruction) {
    constexpr bpf_u_int32 ancillary_data = 0xfffff000;
    return BPF_CLASS(instruction.code) == BPF_LD && BPF_MODE(instruction.code) == BPF_ABS &&
           instruction.k >= ancillary_data;
}

/// "port 1 or port 2" does; "not port 1" and "port 1 or host h" may match any port.
bool takes_only_named_ports(std::string_view expression) {
    const auto has = [](std::string_view text, std::string_view word) {
        return text.find(word) != std::string_view::npos;
    };
    if (has(expression, "not") || has(expression, "!")) {
        return false;
    }
    for (;;) {
        const std::size_t end = std::min(expression.find(" or "), expression.find("||"));
        const std::string_view choice = expression.substr(0, end);
        // A bare number repeats the keyword before it.
        const bool is_number = choice.find_first_not_of("0123456789 ()") == std::string_view::npos;
        if (!has(choice, "port") && !is_number) {
            return false;
        }
        if (end == std::string_view::npos) {
            return true;
        }
        expression.remove_prefix(end + (expression[end] == '|' ? 2 : 4));
    }
}

}  // namespace

class PacketFilter::Program {
public:
    Program(const std::string& expression, LinkType link_type) {
        constexpr int snap_length = 262144;
        const std::unique_ptr<pcap_t, void (*)(pcap_t*)> handle(
            ::pcap_open_dead(data_link_of(link_type), snap_length), ::pcap_close);
        if (!handle) {
            throw std::bad_alloc();
        }
        // Unoptimised, because the optimiser refuses an expression that can match nothing.
        if (::pcap_compile(handle.get(), &code_, expression.c_str(), 0, PCAP_NETMASK_UNKNOWN) !=
            0) {
            problem_ = ::pcap_geterr(handle.get());
        } else if (std::ranges::any_of(std::span(code_.bf_insns, code_.bf_len), asks_the_kernel)) {
            problem_ =
                "the capture does not say on which interface, or in which direction, a packet "
                "went; 'tcpdump -i any' records that";
        }
    }
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program() { ::pcap_freecode(&code_); }

    [[nodiscard]] const std::optional<std::string>& problem() const { return problem_; }

    [[nodiscard]] bool matches(Bytes octets, std::size_t original_size) const {
        const pcap_pkthdr header{.caplen = static_cast<bpf_u_int32>(octets.size()),
                                 .len = static_cast<bpf_u_int32>(original_size)};
        return ::pcap_offline_filter(&code_, &header,
                                     reinterpret_cast<const u_char*>(octets.data())) != 0;
    }

private:
    bpf_program code_{};
    std::optional<std::string> problem_;
};

PacketFilter::PacketFilter(std::string expression)
    : expression_(std::move(expression)),
      names_ports_(takes_only_named_ports(expression_)),
      for_ip_(std::make_unique<Program>(expression_, LinkType::raw_ip)) {
    if (for_ip_->problem() || counts_from_link_header(expression_)) {
        for_ip_.reset();
    }
    // Only cooked frames know "inbound".
    if (!for_ip_ && Program(expression_, LinkType::linux_cooked_2).problem()) {
        program_for(LinkType::ethernet);
    }
}

PacketFilter::~PacketFilter() = default;

const PacketFilter::Program& PacketFilter::program_for(LinkType link_type) {
    std::unique_ptr<Program>& program = for_link_[link_type];
    if (!program) {
        program = std::make_unique<Program>(expression_, link_type);
    }
    if (program->problem()) {
        throw Error(
            fmt::format("the filter '{}' cannot be used: {}", expression_, *program->problem()));
    }
    return *program;
}

bool PacketFilter::matches(const Frame& frame) {
    return program_for(frame.link_type).matches(frame.octets, frame.original_size);
}

bool PacketFilter::matches(const Frame& frame, Bytes octets, const IpPacket& packet) {
    constexpr std::size_t ipv6_header_size = 40;
    constexpr std::size_t next_header_at = 6;
    if (!for_ip_) {
        return matches(frame);
    }
    if (packet.version == IpVersion::v6 && u8_at(octets, next_header_at) != packet.protocol) {
        plain_ipv6_.assign(octets.begin(), octets.begin() + ipv6_header_size);
        plain_ipv6_[next_header_at] = std::byte{packet.protocol};
        append(plain_ipv6_, packet.payload);
        octets = plain_ipv6_;
    }
    return for_ip_->matches(octets, octets.size());
}

}  // namespace northmark::io_detail

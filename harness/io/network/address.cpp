#include "harness/io/network/address.hpp"

#include <algorithm>
#include <memory>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netdb.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/support/error.hpp"
#include "harness/support/size.hpp"
#include "northmark/codec/numbers.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

constexpr std::size_t scheme_length = std::string_view("udp://").size();
constexpr std::string_view capture_scheme = "pcap://";
constexpr std::size_t longest_address = 4096;

/// Removes the text up to and with `separator` from `text`, and returns it without the separator.
std::string_view take_until(std::string_view& text, char separator) {
    const std::string_view head = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), head.size() + 1));
    return head;
}

unsigned whole_number(std::string_view what, std::string_view text, unsigned maximum) {
    const auto number = parse_number<unsigned>(text);
    if (!number || *number > maximum) {
        throw Error(fmt::format("{} must be a number from 0 to {}, not '{}'", what, maximum, text));
    }
    return *number;
}

bool switch_value(std::string_view name, std::string_view text) {
    if (text.empty() || text == "1" || text == "true") {
        return true;
    }
    if (text == "0" || text == "false") {
        return false;
    }
    throw Error(fmt::format("{} must be 0 or 1, not '{}'", name, text));
}

int buffer_size(std::string_view text) {
    constexpr unsigned largest = 1U << 29;
    const auto size = text == "0" ? 0 : parse_size(text, LetterUnits::binary);
    if (!size || *size > largest) {
        throw Error(fmt::format("buffer must be a size from 0 to 512MiB, not '{}'", text));
    }
    return static_cast<int>(*size);
}

[[noreturn]] void refuse_option(std::string_view name, std::string_view scheme,
                                const std::vector<std::string>& known) {
    std::string list;
    for (const std::string& option : known) {
        list += (list.empty() ? "" : ", ") + option;
    }
    throw Error(fmt::format("{} has no option '{}' (it has {}){}", scheme, name, list,
                            did_you_mean(name, known)));
}

/// "10.0.0.5", "10.0.0.5:5000", ":5000" or "[::1]:5000".
void set_sending_end(NetworkAddress& address, std::string_view text) {
    const bool has_port = text.find(':') != std::string_view::npos && !text.ends_with(']');
    const NetworkAddress local =
        parse_network_address(fmt::format("udp://{}{}", text, has_port ? "" : ":0"));
    if (text.empty() || (!local.host.empty() && !numeric_endpoint(local.host, 0))) {
        throw Error(
            fmt::format("from must be a local IP address, a :port or both, not '{}'", text));
    }
    address.from_host = local.host;
    address.from_port = local.port;
}

void set_tcp_option(NetworkAddress& address, std::string_view name, std::string_view value) {
    if (name == "listen") {
        address.listen = switch_value(name, value);
    } else if (name == "wait") {
        address.wait = parse_duration(value);
        if (!address.wait) {
            throw Error(fmt::format("wait must be a duration such as 10s, not '{}'", value));
        }
    } else if (name == "from") {
        set_sending_end(address, value);
    } else {
        refuse_option(name, "tcp", {"listen", "wait", "from"});
    }
}

void set_udp_option(NetworkAddress& address, std::string_view name, std::string_view value) {
    if (value.empty() && (name == "interface" || name == "source")) {
        throw Error(fmt::format("{} needs a value", name));
    }
    if (name == "interface") {
        address.interface = value;
    } else if (name == "ttl") {
        address.ttl = static_cast<std::uint8_t>(whole_number(name, value, UINT8_MAX));
        if (address.ttl == 0) {
            // Linux puts such a datagram on the wire unless this machine has joined its group.
            throw Error("ttl=0 does not keep packets on this machine; interface=lo does");
        }
    } else if (name == "loop") {
        address.loop = switch_value(name, value);
    } else if (name == "source") {
        address.sources.emplace_back(value);
    } else if (name == "buffer") {
        address.buffer_octets = buffer_size(value);
    } else if (name == "from") {
        set_sending_end(address, value);
    } else {
        refuse_option(name, "udp", {"interface", "ttl", "loop", "source", "buffer", "from"});
    }
}

void set_host_and_port(NetworkAddress& address, std::string_view text) {
    const std::size_t colon = text.rfind(':');
    if (colon == std::string_view::npos || text.ends_with(']')) {
        throw Error("the port is missing");
    }
    address.port =
        static_cast<std::uint16_t>(whole_number("the port", text.substr(colon + 1), UINT16_MAX));
    std::string_view host = text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) {
        host = host.substr(1, host.size() - 2);
        address.host = take_until(host, '%');
        address.interface = host;
    } else if (host.find_first_of(":[]") != std::string_view::npos) {
        throw Error("an IPv6 address goes in brackets, as in [::1]:8600");
    } else {
        address.host = host;
    }
}

NetworkAddress parse_capture_address(std::string_view text) {
    NetworkAddress address{.interface = std::string(take_until(text, '?')), .is_capture = true};
    if (address.interface.empty()) {
        throw Error("the interface is missing, as in pcap://eth1");
    }
    if (!text.empty()) {
        if (const std::string_view name = take_until(text, '='); name != "filter") {
            refuse_option(name, "pcap", {"filter"});
        }
        address.filter = text;
    }
    return address;
}

NetworkAddress parse_address_parts(std::string_view text) {
    if (!is_network_address(text)) {
        throw Error("expected udp://HOST:PORT or tcp://HOST:PORT");
    }
    if (text.starts_with(capture_scheme)) {
        return parse_capture_address(text.substr(capture_scheme.size()));
    }
    NetworkAddress address{.transport = text.starts_with("udp") ? Transport::udp : Transport::tcp};
    text.remove_prefix(scheme_length);
    set_host_and_port(address, take_until(text, '?'));
    const auto set_option = address.transport == Transport::udp ? set_udp_option : set_tcp_option;
    while (!text.empty()) {
        std::string_view value = take_until(text, '&');
        const std::string_view name = take_until(value, '=');
        set_option(address, name, value);
    }
    return address;
}

}  // namespace

bool is_network_address(std::string_view text) {
    return text.starts_with("udp://") || text.starts_with("tcp://") ||
           text.starts_with(capture_scheme);
}

NetworkAddress parse_network_address(std::string_view text) {
    if (text.size() > longest_address) {
        throw Error(fmt::format("an address may have at most {} characters", longest_address));
    }
    try {
        return parse_address_parts(text);
    } catch (const Error& error) {
        throw Error(fmt::format("address '{}': {}", text, error.what()));
    }
}

NetworkAddress network_address(Transport transport, const Endpoint& endpoint) {
    std::array<char, INET6_ADDRSTRLEN> host{};
    ::inet_ntop(network_detail::family_of(endpoint), endpoint.address.data(), host.data(),
                host.size());
    return {.transport = transport, .host = host.data(), .port = endpoint.port};
}

std::string to_string(const NetworkAddress& address) {
    if (address.is_capture) {
        return std::string(capture_scheme) + address.interface;
    }
    const bool is_v6 = address.host.find(':') != std::string::npos;
    return fmt::format("{}://{}:{}", address.transport == Transport::udp ? "udp" : "tcp",
                       is_v6 ? "[" + address.host + "]" : address.host, address.port);
}

std::string distinguishing_options(const NetworkAddress& address) {
    std::string options = address.interface.empty() ? "" : "&interface=" + address.interface;
    for (const std::string& source : address.sources) {
        options += "&source=" + source;
    }
    return options.empty() ? "" : '?' + options.substr(1);
}

std::optional<Endpoint> numeric_endpoint(const std::string& host, std::uint16_t port) {
    for (const IpVersion version : {IpVersion::v4, IpVersion::v6}) {
        Endpoint endpoint{.version = version, .port = port};
        if (::inet_pton(network_detail::family_of(endpoint), host.c_str(),
                        endpoint.address.data()) == 1) {
            return endpoint;
        }
    }
    return std::nullopt;
}

Endpoint resolve(const std::string& host, std::uint16_t port) {
    if (const auto endpoint = numeric_endpoint(host.empty() ? "0.0.0.0" : host, port)) {
        return *endpoint;
    }
    // The resolver would read a mistyped "10.1.2" as 10.1.0.2, and so send somewhere else.
    if (host.find_first_not_of("0123456789.") == std::string::npos) {
        throw Error(fmt::format("'{}' is not an IPv4 address", host));
    }
    const addrinfo hints{.ai_socktype = SOCK_DGRAM};
    addrinfo* first = nullptr;
    if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &first); error != 0) {
        throw Error(fmt::format("cannot find the host '{}': {}", host, ::gai_strerror(error)));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> list(first, ::freeaddrinfo);
    const addrinfo* chosen = first;
    while (chosen != nullptr && chosen->ai_family != AF_INET) {
        chosen = chosen->ai_next;
    }
    Endpoint endpoint = network_detail::endpoint_of((chosen != nullptr ? chosen : first)->ai_addr);
    endpoint.port = port;
    return endpoint;
}

bool is_multicast(const Endpoint& endpoint) {
    const std::uint8_t first = endpoint.address[0];
    return endpoint.version == IpVersion::v6 ? first == 0xFF : (first & 0xF0) == 0xE0;
}

}  // namespace northmark

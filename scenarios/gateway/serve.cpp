#include "serve.hpp"

#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include <netinet/in.h>
#include <sys/socket.h>

namespace example {
namespace {

std::optional<sockaddr_in> loopback_address(std::string_view port_text) {
    std::uint16_t port = 0;
    const char* end = port_text.data() + port_text.size();
    if (std::from_chars(port_text.data(), end, port).ptr != end || port == 0) {
        return std::nullopt;
    }
    return sockaddr_in{
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

}  // namespace

int serve(std::span<char*> arguments, const Handler& handle) {
    const auto in = arguments.size() == 3 ? loopback_address(arguments[1]) : std::nullopt;
    const auto out = in ? loopback_address(arguments[2]) : std::nullopt;
    if (!out) {
        std::fputs("usage: northmark-example-gateway IN_PORT OUT_PORT\n", stderr);
        return 2;
    }
    std::signal(SIGTERM, [](int /*signal*/) { std::_Exit(EXIT_SUCCESS); });
    const int socket = ::socket(AF_INET, SOCK_DGRAM, 0);
    const int buffer_size = 4 << 20;
    ::setsockopt(socket, SOL_SOCKET, SO_RCVBUF, &buffer_size, sizeof buffer_size);
    if (::bind(socket, reinterpret_cast<const sockaddr*>(&*in), sizeof *in) != 0) {
        std::perror("cannot listen");
        return 1;
    }
    std::fputs("listening\n", stderr);

    northmark::Buffer received(UINT16_MAX);
    for (ssize_t size = 0; (size = ::recv(socket, received.data(), received.size(), 0)) >= 0;) {
        const northmark::Buffer sent = handle({received.data(), static_cast<std::size_t>(size)});
        if (!sent.empty() && ::sendto(socket, sent.data(), sent.size(), 0,
                                      reinterpret_cast<const sockaddr*>(&*out), sizeof *out) < 0) {
            std::perror("cannot send");
        }
    }
    std::perror("cannot receive");
    return 1;
}

}  // namespace example

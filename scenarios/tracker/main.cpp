// A small system to evaluate: a tracker from CAT010 to CAT011 on the public codec API.
#include "serve.hpp"
#include "tracker.hpp"

int main(int count, char** arguments) {
    example::Tracker tracker;
    return example::serve(
        {arguments, static_cast<std::size_t>(count)},
        [&](northmark::Bytes datagram) { return tracker.encode(tracker.update(datagram)); });
}

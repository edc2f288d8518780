// A small system to test: a CAT010-to-CAT011 gateway on the public codec API.

#include "serve.hpp"
#include "translate.hpp"

int main(int count, char** arguments) {
    example::Translator translator;
    return example::serve(
        {arguments, static_cast<std::size_t>(count)},
        [&](northmark::Bytes datagram) { return translator.translate(datagram); });
}

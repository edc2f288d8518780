#pragma once

#include <northmark/codec/catalog.hpp>
#include <northmark/codec/record_builder.hpp>

namespace example {

/// Turns CAT010 target reports into CAT011 ones.
class Translator {
public:
    Translator();

    /// A block for each valid report that has a track number and a position. All else is dropped.
    [[nodiscard]] northmark::Buffer translate(northmark::Bytes datagram);

private:
    void translate(const northmark::Record& report, northmark::Buffer& out);

    northmark::Catalog catalog_;
    const northmark::Edition& input_;
    northmark::RecordBuilder output_;
};

}  // namespace example

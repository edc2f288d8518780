#pragma once

#include <memory>

#include "harness/io/containers/frame_scanner.hpp"

namespace northmark::io_detail {

/// A recorder's file: perhaps a header, then frames that each hold a time and a payload.
class RecorderFormat : public FrameLayout {
public:
    [[nodiscard]] virtual std::size_t file_header_size() const { return 0; }

    /// Takes the start of the file, with the whole header, before any frame's `time`.
    virtual void prepare(Bytes /*start*/) {}

    [[nodiscard]] virtual Bytes payload(Bytes frame) const = 0;

    /// To be called on each frame in turn.
    [[nodiscard]] virtual CaptureTime time(Bytes frame) = 0;
};

/// For Final, GPS, ORADIS, RFF and rply.
[[nodiscard]] std::unique_ptr<RecorderFormat> recorder_format(Container container,
                                                              BlockRecogniser& recogniser);

/// An ORADIS frame's length and time.
constexpr std::size_t oradis_header_size = 6;

}  // namespace northmark::io_detail

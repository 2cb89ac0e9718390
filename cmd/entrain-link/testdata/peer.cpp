// A Link peer that only listens, for the tests. Fifty times a second it prints the microseconds since
// 1970, the count of other peers, the tempo, and the phase in a bar of four.
//
// SPDX-License-Identifier: GPL-2.0-or-later

#include <ableton/Link.hpp>

#include <chrono>
#include <cstdio>
#include <thread>

int main() {
  using namespace std::chrono;
  ableton::Link link(97);
  link.enable(true);
  for (;; std::this_thread::sleep_for(milliseconds(20))) {
    const auto session = link.captureAppSessionState();
    const auto now = link.clock().micros();
    const long long wall = duration_cast<microseconds>(system_clock::now().time_since_epoch()).count();
    if (link.clock().micros() - now < microseconds(200)) { // or else the two readings are of different moments
      std::printf("%lld %zu %f %f\n", wall, link.numPeers(), session.tempo(), session.phaseAtTime(now, 4));
      std::fflush(stdout);
    }
  }
}

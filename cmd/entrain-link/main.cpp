// entrain-link is a peer in an Ableton Link session, steered by entrain through standard input.
//
// SPDX-License-Identifier: GPL-2.0-or-later
//
// This program is free software; you can redistribute it and/or modify it under the terms of the GNU
// General Public License as published by the Free Software Foundation; either version 2 of the
// License, or (at your option) any later version. It comes WITHOUT ANY WARRANTY; see the file LICENSE
// beside this one. It is built with Ableton Link, Copyright 2016 Ableton AG, Berlin, under the same
// terms. The rest of Entrain is a separate program, under the MIT licence.
//
// It prints its greeting, then takes a command a line, and leaves the session when its input ends:
//
//     state QUANTUM               answers "TIME PEERS BPM PHASE"
//     tempo BPM                   changes the session's tempo from now on
//     force PHASE QUANTUM TIME    moves the session so that it has this phase at that time
//
// A time is in microseconds since 1970, since the two programs share no other clock on every system.

#include <ableton/Link.hpp>

#include <chrono>
#include <csignal>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>

namespace {

using std::chrono::microseconds;

// The number is that of the protocol above.
const char greeting[] = "entrain-link 1";

// clockOffset returns the system's clock less Link's. A reading that was interrupted is taken again.
microseconds clockOffset(const ableton::Link &link) {
  microseconds offset{};
  for (int attempt = 0; attempt < 10; attempt++) {
    const auto before = link.clock().micros();
    const auto system = std::chrono::system_clock::now().time_since_epoch();
    offset = std::chrono::duration_cast<microseconds>(system) - before;
    if (link.clock().micros() - before < microseconds(100)) {
      break;
    }
  }
  return offset;
}

// obey reports whether it understood the line.
bool obey(ableton::Link &link, const std::string &line) {
  std::istringstream words(line);
  std::string command;
  double bpm = 0, phase = 0, quantum = 0;
  long long time = 0;
  auto session = link.captureAppSessionState();
  const auto now = link.clock().micros();

  words >> command;
  if (command == "state" && words >> quantum && quantum > 0) {
    std::cout << (now + clockOffset(link)).count() << ' ' << link.numPeers() << ' ' << session.tempo() << ' '
              << session.phaseAtTime(now, quantum) << std::endl;
    return true;
  }
  if (command == "tempo" && words >> bpm && bpm > 0) {
    session.setTempo(bpm, now);
  } else if (command == "force" && words >> phase >> quantum >> time && quantum > 0) {
    session.forceBeatAtTime(phase, microseconds(time) - clockOffset(link), quantum);
  } else {
    return false;
  }
  link.commitAppSessionState(session);
  return true;
}

} // namespace

int main(int argc, char **argv) {
  if (argc > 1) {
    const std::string flag = argv[1];
    const bool known = flag == "--version" || flag == "--help" || flag == "-h";
    (known ? std::cout : std::cerr)
        << greeting << "\nThe Ableton Link peer that 'entrain listen --link' starts. It takes no arguments.\n"
        << "Free software under the GNU GPL, version 2 or later, with no warranty.\n";
    return known ? 0 : 2;
  }
  std::signal(SIGINT, SIG_IGN); // Ctrl-C reaches entrain too, which then ends our input

  ableton::Link link(120);
  link.enable(true);
  std::cout << std::fixed << std::setprecision(6) << greeting << std::endl;
  for (std::string line; std::getline(std::cin, line);) {
    if (!obey(link, line)) {
      std::cerr << "entrain-link: cannot read the command \"" << line << "\"\n";
      return 1;
    }
  }
  return 0;
}

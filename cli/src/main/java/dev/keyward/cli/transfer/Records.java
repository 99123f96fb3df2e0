package dev.keyward.cli.transfer;

import com.fasterxml.jackson.databind.node.ObjectNode;

/** Receives a file's records in order, each with the line on which it starts. */
interface Records {
  /** The record has the names and spellings of the user's file. */
  void accept(long line, ObjectNode record);

  void reject(Problem problem);
}

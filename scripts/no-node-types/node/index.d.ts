// Found in place of Node's types, which some of the app's libraries ask for, so that the app cannot come to use them.

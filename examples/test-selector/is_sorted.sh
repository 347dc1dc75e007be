#!/bin/sh
exec sort -c "$1"

// Package consequence works out what a change does beyond its own object: to access, to what the object holds, and to
// machines. The types' declarations name these functions as their lines in a review.
package consequence

/* Stands in for core/base/folded.h, so that ace_with is a call, of which only the contract is known. */

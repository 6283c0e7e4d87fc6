/* The driver's commands for the two ends of the token endpoint. */
#ifndef TESTS_VECTORS_ENDPOINT_H
#define TESTS_VECTORS_ENDPOINT_H

void set_policy(void);
void add_member(void);
void issue(void);
void read_grant(void);
void read_error(void);

#endif

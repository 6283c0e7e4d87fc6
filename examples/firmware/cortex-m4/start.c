/* From reset to main. */
#include "link.h"

extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
int main(void);

_Noreturn void reset(void)
{
    for (uintptr_t i = 0; i < ((uintptr_t)data_end - (uintptr_t)data_start) / 4; i++)
        data_start[i] = data_image[i];
    for (uintptr_t i = 0; i < ((uintptr_t)bss_end - (uintptr_t)bss_start) / 4; i++)
        bss_start[i] = 0;
    link_exit(main());
}

static _Noreturn void fault(void)
{
    link_exit(4);
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void); /* reset, NMI and hard fault */
} VECTORS = {stack_top, {reset, fault, fault}};

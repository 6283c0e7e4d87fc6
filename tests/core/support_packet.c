#include "support_packet.h"

static const char *body(const char *options, ace_bytes payload)
{
    return format("%s %s %s", options, payload.size > 0 ? "ff" : "", spell(payload));
}

ace_bytes request(uint32_t code, const char *options, ace_bytes payload)
{
    return hex("42 %02x" EXCHANGE "%s", code, body(options, payload));
}

ace_bytes response(uint32_t code, const char *options, ace_bytes payload)
{
    return hex("62 %02x" EXCHANGE "%s", code, body(options, payload));
}

ace_bytes bare(uint32_t code)
{
    return response(code, "", text(""));
}

ace_bytes bare_refusal(uint32_t class_, uint32_t detail)
{
    return response(ACE_CODE(class_, detail), "d0 01", text(""));
}

ace_message parse(ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    assert_status(parsed.status, ACE_OK);
    return parsed.message;
}

ace_keying keying_between(const char *sender, const char *recipient)
{
    return (ace_keying){.alg = 10,
                        .master_secret = {.bytes = hex("0102030405060708090a0b0c0d0e0f10")},
                        .master_salt = hex("9e7ca92223786340"),
                        .sender_id = unhex(sender),
                        .recipient_id = unhex(recipient)};
}

ace_keying mirrored(ace_keying keying)
{
    ace_keying other = keying;
    other.sender_id = keying.recipient_id;
    other.recipient_id = keying.sender_id;
    return other;
}

ace_oscore *derive(ace_keying keying)
{
    ace_oscore *context = reserve(sizeof *context);
    assert_status(ace_oscore_derive(context, keying), ACE_OK);
    return context;
}

sealed seal_request(ace_oscore *context, ace_bytes plain)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_protected sent = ace_oscore_protect_request(context, parse(plain), out);
    assert_status(sent.status, ACE_OK);
    return (sealed){.datagram = written(out, sent.size), .binding = sent.binding};
}

ace_bytes seal_response(ace_oscore *context, ace_binding binding, ace_bytes plain)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_protected sent = ace_oscore_protect_response(context, binding, parse(plain), out);
    assert_status(sent.status, ACE_OK);
    return written(out, sent.size);
}

ace_verified verify_request(ace_oscore *context, ace_bytes datagram)
{
    return ace_oscore_verify_request(context, parse(datagram), room(datagram.size));
}

ace_verified verify_response(const ace_oscore *context, ace_binding binding, ace_bytes datagram)
{
    return ace_oscore_verify_response(context, binding, parse(datagram), room(datagram.size));
}

ace_bytes in_clear(ace_verified verified)
{
    assert_status(verified.status, ACE_OK);
    ace_message m = verified.message;
    return hex("%02x %02x %04x %s %s", 0x40 + m.type * 16 + m.token.size, m.code, m.id,
               spell(m.token), body(spell(m.options), m.payload));
}

ace_bytes oscore_option(ace_bytes datagram)
{
    ace_option option = ace_option_find(parse(datagram).options, 9);
    ck_assert(option.found);
    return option.value;
}
